// Follows the links of the README, and of the pages that it leads to.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

/** The package holds the build in place of these. */
const UNSHIPPED = /^(?:src|tests)\b/;

function targetsOf(folder, page) {
  const prose = readFileSync(join(folder, page), "utf8")
    .replace(/^```[^]*?^```/gm, "");
  return [...prose.matchAll(/\]\((?!\w+:)([^)#\s]+)/g)]
    .map(([, link]) => relative(folder, join(folder, dirname(page), link)));
}

/** The pages that were read in an installed package, and their dead links. */
export function followLinks(folder) {
  const pages = new Set(["README.md"]);
  const dead = [];
  for (const page of pages) {
    for (const target of targetsOf(folder, page)) {
      if (page !== "README.md" && UNSHIPPED.test(target)) continue;
      if (!existsSync(join(folder, target))) dead.push(`${page}: ${target}`);
      else if (target.endsWith(".md")) pages.add(target);
    }
  }
  return { pages, dead };
}

// The tests of `deno task test`, for running them on other runtimes.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./shell.mjs";

/** Their modules and helpers, as paths from the root. Types have none to run. */
export function listSuiteFiles() {
  const { test } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8"));
  const excluded = [...test.exclude, "tests/types"];
  const list = (folder) =>
    readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap(
      (entry) => {
        const path = `${folder}/${entry.name}`;
        if (excluded.includes(path)) return [];
        return entry.isDirectory() ? list(path) : [path];
      },
    );
  return list("tests").filter((path) => path.endsWith(".ts"));
}

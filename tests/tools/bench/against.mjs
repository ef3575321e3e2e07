import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { distDir, projectDir } from "./install.mjs";

/** Gives the directory that holds mod.ts for a checkout or a git revision. */
export function findSource(against) {
  if (existsSync(join(against, "mod.ts"))) return resolve(against);
  const dir = join(distDir, "against");
  const input = archive(against);
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir, { recursive: true });
  execFileSync("tar", ["-x", "-C", dir], { input });
  return dir;
}

function archive(revision) {
  // package.json tells the bundler that the files have no side effects.
  const paths = ["mod.ts", "src", "package.json"];
  const args = ["archive", "--end-of-options", revision, ...paths];
  try {
    return execFileSync("git", args, {
      cwd: projectDir,
      stdio: "pipe",
      maxBuffer: Infinity,
    });
  } catch (cause) {
    const message =
      `"${revision}" is no directory with a mod.ts, and no revision`;
    throw new Error(`${message}: ${cause.stderr ?? cause}`.trim(), { cause });
  }
}

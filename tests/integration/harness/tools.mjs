// The pinned runtimes and compilers of ../package.json.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, run } from "./shell.mjs";

export const SUITES = join(ROOT, "tests/integration");

export function toolPath(path) {
  return join(SUITES, "node_modules", path);
}

export function nodePath(major) {
  return toolPath(`node${major}/bin/node`);
}

/** A tool's major and minor version, for a row's name. */
export function versionOf(name) {
  const { devDependencies } = JSON.parse(
    readFileSync(join(SUITES, "package.json"), "utf8"),
  );
  return devDependencies[name].match(/\d+\.\d+/)[0];
}

/** Lets a folder's code and settings name these tools, as if it had installed them. */
export function linkTools(folder, names) {
  for (const name of names) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(toolPath(name), link);
  }
}

/** Runs a command line whose first word is a path in node_modules. */
export function tool(line, folder) {
  const [path, ...args] = line.trim().split(/\s+/);
  return run(toolPath(path), args, folder);
}

export function node(major, line, folder) {
  return tool(`node${major}/bin/node ${line}`, folder);
}

/** Bundles a folder's src/, and Egg with it, into out.js. */
export function esbuild(flags, folder, entry = "main.js") {
  return tool(
    `.bin/esbuild src/${entry} --bundle --outfile=out.js --format=esm --target=es2022 ${flags}`,
    folder,
  );
}

// The pinned runtimes and compilers of this folder's package.json.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "../package/shell.mjs";

export const HERE = join(ROOT, "tests/runtimes");

export function toolPath(path) {
  return join(HERE, "node_modules", path);
}

/** A tool's major and minor version, for the compatibility table. */
export function versionOf(name) {
  const { devDependencies } = JSON.parse(
    readFileSync(join(HERE, "package.json"), "utf8"),
  );
  return devDependencies[name].match(/\d+\.\d+/)[0];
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

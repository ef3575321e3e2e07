// Commands and folders.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Gives a command's standard output, or rejects with all that it printed. */
export function run(command, args, cwd, env = {}) {
  const options = {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    timeout: 600_000,
    maxBuffer: Infinity,
  };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout) => {
      if (!error) return resolve(stdout);
      error.message += stdout;
      reject(error);
    }).stdin.end();
  });
}

export function npm(args, cwd) {
  return run("npm", [...args, "--no-audit", "--no-fund"], cwd);
}

let scratch;
process.on("exit", () => {
  if (!scratch) return;
  if (process.env.KEEP_FILES) console.error(`Files are kept in ${scratch}`);
  else fs.rmSync(scratch, { recursive: true, force: true });
});

/** Makes a folder outside the checkout that lasts until the process exits. */
export function makeFolder(name) {
  scratch ??= fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "egg-")));
  return fs.mkdtempSync(join(scratch, `${name.replace(/\W+/g, "_")}-`));
}

/** Writes text, or anything else as JSON, and makes the folders on the way. */
export function write(path, content) {
  fs.mkdirSync(dirname(path), { recursive: true });
  const isText = typeof content === "string";
  fs.writeFileSync(path, isText ? content : JSON.stringify(content));
}

// Commands and folders, for this suite, ../runtimes and ../frameworks.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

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

/** Runs `npm ci` in a folder, unless its lock file is already installed. */
export async function installTools(folder) {
  const stamp = join(folder, "node_modules/.installed");
  const hash = createHash("sha256")
    .update(fs.readFileSync(join(folder, "package-lock.json"))).digest("hex");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === hash) return;
  console.log("Installing the tools of this suite");
  await npm(["ci"], folder);
  fs.writeFileSync(stamp, hash);
}

const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "egg-")));
process.on("exit", () => {
  if (process.env.KEEP_FILES) console.error(`Files are kept in ${scratch}`);
  else fs.rmSync(scratch, { recursive: true, force: true });
});

/** Makes a folder outside the checkout that lasts until the process exits. */
export function makeFolder(name) {
  return fs.mkdtempSync(join(scratch, `${name.replace(/\W+/g, "_")}-`));
}

/** Writes text, or anything else as JSON, and makes the folders on the way. */
export function write(path, content) {
  fs.mkdirSync(dirname(path), { recursive: true });
  const isText = typeof content === "string";
  fs.writeFileSync(path, isText ? content : JSON.stringify(content));
}

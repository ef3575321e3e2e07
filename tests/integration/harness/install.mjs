// Installs what the suites need: npm's packages, and two of Debian's.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { npm, run } from "./shell.mjs";
import { nodePath, SUITES, toolPath } from "./tools.mjs";

/** Runs `npm ci` in a folder, unless its lock file is already installed. */
export async function installPackages(folder) {
  const stamp = join(folder, "node_modules/.installed");
  const hash = createHash("sha256")
    .update(fs.readFileSync(join(folder, "package-lock.json"))).digest("hex");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === hash) return;
  console.log(`Installing the npm packages of ${folder}`);
  await npm(["ci"], folder);
  fs.writeFileSync(stamp, hash);
}

export async function installTools() {
  await installPackages(SUITES);
  // Three packages bring a `node`, and npm links whichever comes first.
  fs.rmSync(toolPath(".bin/node"), { force: true });
  fs.symlinkSync(nodePath(24), toolPath(".bin/node"));
}

export async function installFromDebian(name) {
  console.log(`Installing Debian's ${name} package`);
  for (const line of ["update", `install -y --no-install-recommends ${name}`]) {
    const words = `env DEBIAN_FRONTEND=noninteractive apt-get ${line}`
      .split(" ");
    if (process.getuid?.() !== 0) words.unshift("sudo", "-n");
    await run(words[0], words.slice(1));
  }
}

export function findChromium() {
  return process.env.CHROMIUM ??
    process.env.PATH?.split(delimiter).map((folder) => join(folder, "chromium"))
      .find((path) => fs.existsSync(path));
}

/** Gives the path of Chromium, which it installs if it finds none. */
export async function installChromium() {
  if (!findChromium()) await installFromDebian("chromium");
  return findChromium() ?? assert.fail("No chromium: set CHROMIUM to its path");
}

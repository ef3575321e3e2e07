// Makes what users install, from a copy, so that the checkout stays unbuilt.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { makeFolder, npm, ROOT, run, write } from "./shell.mjs";

/** A new repository whose one commit is the working tree. */
export async function snapshot() {
  const folder = makeFolder("repository");
  const files = await run(
    "git",
    ["ls-files", "-zco", "--exclude-standard"],
    ROOT,
  );
  for (const file of files.split("\0")) {
    const path = join(ROOT, file);
    if (file && existsSync(path)) cpSync(path, join(folder, file));
  }
  const git = (line) => run("git", line.split(" "), folder);
  await git("init");
  await git("add .");
  await git(
    "-c user.name=Test -c user.email=test@example.com commit --no-gpg-sign -m Snapshot",
  );
  return folder;
}

async function pack(commands) {
  const folder = await snapshot();
  await commands(folder);
  return join(folder, readdirSync(folder).find((f) => f.endsWith(".tgz")));
}

/** The path of the tarball that `npm pack` makes. */
export function packForNpm() {
  return pack((folder) => npm(["pack"], folder));
}

/** The path of the tarball that `deno pack` makes, as JSR would for npm. */
export function packForJsr() {
  return pack((folder) => run("deno", ["pack"], folder));
}

/** A new project that has installed these dependencies. */
export async function createProject(dependencies) {
  const folder = makeFolder("project");
  write(join(folder, "package.json"), { type: "module", dependencies });
  await npm(["install"], folder);
  return folder;
}

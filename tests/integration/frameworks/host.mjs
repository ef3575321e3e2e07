// A project that has installed Egg and can reach the suites' packages.
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { createHost } from "../runtimes/stage.mjs";

export const HERE = import.meta.dirname;

/** It lies below this folder, as Turbopack follows no link out of a project. */
export async function createNestedHost(tarball) {
  mkdirSync(join(HERE, ".cache"), { recursive: true });
  const host = mkdtempSync(join(HERE, ".cache/host-"));
  process.on("exit", () => {
    if (process.env.KEEP_FILES) console.error(`Files are kept in ${host}`);
    else rmSync(host, { recursive: true, force: true });
  });
  cpSync(await createHost(tarball), host, { recursive: true });
  // Next.js takes a lock file for the root of the project.
  rmSync(join(host, "package-lock.json"));
  return host;
}

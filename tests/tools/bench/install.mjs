import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const benchDir = import.meta.dirname;
export const distDir = join(benchDir, "dist");
export const toolsDir = join(benchDir, "..");
export const projectDir = join(toolsDir, "../..");

const { dependencies, devDependencies } = readManifest(".");
export const pinned = { ...dependencies, ...devDependencies };

/** Installs esbuild alone, which spares the size check two runtimes. */
export function installBundler() {
  install(dependencies, "--omit=dev");
}

export function installEverything() {
  install(pinned, "--include=dev");
}

function install(versions, flag) {
  const isCurrent = Object.entries(versions).every(([name, version]) =>
    readManifest(`node_modules/${name}`)?.version === version
  );
  if (isCurrent) return;
  // Standard output is for the report, so npm writes to standard error.
  execSync(`npm ci --no-audit --no-fund ${flag}`, {
    cwd: toolsDir,
    stdio: ["ignore", 2, 2],
  });
}

function readManifest(dir) {
  const path = join(toolsDir, dir, "package.json");
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

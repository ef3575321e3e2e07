// Usage: deno task test:mutation [options] [part of src]...
//
// A part is a folder or a file, such as `run` or `read/tokenize.ts`.
//   --survivors  Skips mutants that were killed last time, if their lines stand.
//   --thorough   Runs heavy tests against every mutant that they reach.
//   --workers=n  Sets the number of processes.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { installEverything, toolsDir } from "../bench/install.mjs";

installEverything();

// Before Node 24, each copy's AsyncLocalStorage would slow every later promise.
const { status } = spawnSync(
  join(toolsDir, "node_modules/node/bin/node"),
  [join(import.meta.dirname, "mutate.mjs"), ...process.argv.slice(2)],
  { stdio: "inherit" },
);
process.exitCode = status ?? 1;

// Usage: deno task test:mutation [--survivors] [--workers=n] [part of src]...
//
// A part is a folder or a file, such as `run` or `read/tokenize.ts`. With
// --survivors, a mutant that was killed last time is not tried again unless its
// lines have changed.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { installTools, ROOT } from "../package/shell.mjs";

const HERE = join(ROOT, "tests/mutation");
await installTools(HERE);

// Before Node 24, each copy's AsyncLocalStorage would slow every later promise.
const { status } = spawnSync(
  join(HERE, "node_modules/node24/bin/node"),
  [join(HERE, "mutate.mjs"), ...process.argv.slice(2)],
  { stdio: "inherit" },
);
process.exitCode = status ?? 1;

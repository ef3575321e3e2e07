// Usage: deno task test:integration [suite…]
//        deno task test:integration suite [what to run of it…]
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { createInterface } from "node:readline";
import { installTools } from "./harness/install.mjs";
import { fail, inPairs, pass, runSuite } from "./harness/tally.mjs";

const node = (...args) => [process.execPath, ...args];

/** Those that keep two cores busy run alone, and the others two at a time. */
const SUITES = {
  package: { command: node("package/run.mjs"), runsAlone: true },
  runtimes: { command: node("runtimes/run.mjs", "runtimes"), runsAlone: true },
  compilers: {
    command: node("runtimes/run.mjs", "compilers"),
    runsAlone: true,
  },
  frameworks: { command: node("frameworks/run.mjs"), runsAlone: true },
  examples: { command: ["deno", "run", "-A", "examples/run.ts"] },
  typing: { command: node("typing/run.mjs") },
  sockets: { command: node("sockets/run.mjs") },
  tracing: { command: node("tracing/run.mjs") },
};

/** The closing line of the harness, or that of `deno test`. */
const COUNTS =
  /^(?:(?:ok|FAILED) \| )?(\d+) passed(?:,| [^|]*\|) (\d+) failed\b/;

async function runOne(name, filter) {
  const [command, ...args] = SUITES[name].command;
  const child = spawn(command, [...args, ...filter], {
    cwd: import.meta.dirname,
    env: { ...process.env, NO_COLOR: "1" },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let [passed, failed] = [0, 0];
  for (const output of [child.stdout, child.stderr]) {
    createInterface(output).on("line", (line) => {
      console.log(`[${name}] ${line}`);
      const counts = line.match(COUNTS);
      if (counts) [passed, failed] = counts.slice(1).map(Number);
    });
  }
  const [code, signal] = await once(child, "close");
  pass(passed);
  if (code === 0 && passed > 0 && failed === 0) return;
  const reason = `It ended with ${signal ?? code}, after ${passed} passed.`;
  fail(name, reason, failed || 1);
}

await runSuite(async () => {
  const all = Object.keys(SUITES);
  const words = process.argv.slice(2);
  const named = words.filter((word) => all.includes(word));
  const filter = words.filter((word) => !all.includes(word));
  assert(
    !filter.length || named.length === 1,
    `Name any of ${all.join(", ")}; or one, and then what to run of it`,
  );
  const isChosen = (name) => !named.length || named.includes(name);

  await installTools();
  const chosen = all.filter(isChosen);
  const alone = chosen.filter((name) => SUITES[name].runsAlone);
  for (const name of alone) await runOne(name, filter);
  const others = chosen.filter((name) => !alone.includes(name));
  await inPairs(others, (name) => runOne(name, filter));

  const skipped = all.filter((name) => !isChosen(name));
  if (skipped.length) {
    console.log(`skipped, as not named: ${skipped.join(", ")}`);
  }
});

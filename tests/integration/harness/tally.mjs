// Counts checks.
import process from "node:process";

let passed = 0;
let failed = 0;

export function pass(count = 1) {
  passed += count;
}

export function fail(name, reason, count = 1) {
  failed += count;
  console.log(`FAILED ${name}\n${reason.trimEnd().replace(/^/gm, "    ")}`);
}

/** Counts a function as one check, which passes unless it throws. */
export async function check(name, action) {
  try {
    await action();
    pass();
    console.log(`ok ${name}`);
  } catch (error) {
    fail(name, error.message);
  }
}

/** Works through a list two items at a time, as a small machine has two cores. */
export async function inPairs(items, action) {
  const queue = items.values();
  async function work() {
    for (const item of queue) await action(item);
  }
  await Promise.all([work(), work()]);
}

/** Runs a suite, then prints the counts and sets the exit code. */
export async function runSuite(suite) {
  await suite().catch((error) => fail("the suite", error.stack));
  console.log(`${passed} passed, ${failed} failed`);
  process.exitCode = failed || !passed ? 1 : 0;
}

// Runs the properties of calls until 1,000,000 calls have been checked.
import { MODES } from "./graphs/modes.ts";
import { REASSIGNING_MODES } from "./graphs/reassigning.ts";
import { ROUTE_MODES } from "./graphs/route_modes.ts";
import { forAll, SCALE, SEED } from "./property.ts";

const TARGET = 1_000_000 * SCALE;
const GRAPHS_PER_ROUND = Math.ceil(500 * Math.min(SCALE * 10, 1));
/** A rare fault should not hide the others, nor a common one flood the log. */
const MAX_FAILURES = 10;

const seconds = () => Math.round(performance.now() / 1000);
const tally: Record<string, number> = {};
let calls = 0;
let failed = 0;

function count(what: string, amount = 1): void {
  tally[what] = (tally[what] ?? 0) + amount;
}

const modes = Object.entries({
  ...MODES,
  ...ROUTE_MODES,
  ...REASSIGNING_MODES,
});
for (let round = 0; calls < TARGET && failed < MAX_FAILURES; round++) {
  const [name, { scenarios, run }] = modes[round % modes.length];
  await forAll(
    scenarios,
    async (scenario) => {
      for (const { recorder, outcome } of await run(scenario)) {
        calls++;
        count(`${name} calls`);
        count(`calls that ${/^returned|^threw [a-z]+/.exec(outcome)}`);
        count("provider runs", recorder.runs.length);
        count("cleanups", recorder.closings.length);
      }
      count("graphs");
    },
    GRAPHS_PER_ROUND,
    SEED * 1000 + round,
  ).catch((error) => {
    failed++;
    // A call that hangs leaves `console.error` stubbed.
    console.log(`Round ${round}, ${name}:`, error);
  });
  if (round % modes.length === modes.length - 1) {
    console.log(`${calls} calls in ${seconds()} s`);
  }
}

console.table(Object.fromEntries(Object.entries(tally).sort()));
console.log(`${seconds()} s`);
console.log(`${calls} passed, ${failed} failed`);
Deno.exit(failed ? 1 : 0);

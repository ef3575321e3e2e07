import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";

/** `SEED` picks other cases, and `SCALE` multiplies their number. */
export const SEED = Number(Deno.env.get("SEED") ?? 1);
export const SCALE = Number(Deno.env.get("SCALE") ?? 1);

/** Turns a hang into a failure that has a counterexample. */
const HANG_MS = 30_000;
/** Ends the shrinking of such a failure, in which each step is a hang. */
const LIMIT_MS = 300_000 * Math.max(SCALE, 1);

/**
 * Runs a check, and fails if it leaves a rejection unhandled or leaves an error
 * in `reports`, which collects the failures that the library has logged.
 */
export async function leavingNothing(
  check: (reports: unknown[]) => Promise<void>,
): Promise<void> {
  const reports: unknown[] = [];
  const unhandled: unknown[] = [];
  const listener = (event: PromiseRejectionEvent) => {
    event.preventDefault();
    unhandled.push(event.reason);
  };
  const { error } = console;
  console.error = (...args) => reports.push(args.at(-1));
  addEventListener("unhandledrejection", listener);
  try {
    await check(reports);
  } finally {
    await setImmediate();
    removeEventListener("unhandledrejection", listener);
    console.error = error;
  }
  assert.deepEqual({ unhandled, reports }, { unhandled: [], reports: [] });
}

export type Check<T> = (value: T, reports: unknown[]) => Promise<void>;

export function forAll<T>(
  arbitrary: fc.Arbitrary<T>,
  check: Check<T>,
  numRuns: number,
  seed = SEED,
): Promise<void> {
  return fc.assert(
    fc.asyncProperty(
      arbitrary,
      (value) => leavingNothing((reports) => check(value, reports)),
    ),
    {
      seed,
      numRuns,
      plugins: [
        fc.timeout(HANG_MS),
        fc.interruptAfterTimeLimit(LIMIT_MS, { failOnInterrupt: true }),
      ],
    },
  );
}

export function property<T>(
  name: string,
  runs: number,
  arbitrary: fc.Arbitrary<T>,
  check: Check<T>,
): void {
  Deno.test(name, () => forAll(arbitrary, check, Math.ceil(runs * SCALE)));
}

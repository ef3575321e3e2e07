import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { it } from "@std/testing/bdd";
import {
  EggHatchingError,
  type EggHatchingErrorCode,
  hatchEggs,
} from "@egg/egg";

/** Lets every promise that can settle do so. */
export function tick(ms = 0) {
  return new Promise<void>((resolve) => setTimeout(resolve, ms));
}

/** A promise that the test settles. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => open = resolve);
  return { open, opened };
}

/** Runs a check on a first call and on warm ones, which take different paths. */
export async function thrice(check: () => unknown) {
  for (let round = 0; round < 3; round++) await check();
}

/** Makes providers that write what happens to them into one log. */
export function recorder() {
  const log: string[] = [];
  return {
    log,
    /** Asserts what the log holds, and empties it. */
    expect: (...lines: string[]) => assertEquals(log.splice(0), lines),
    resource: (name: string) =>
      async function* () {
        await Promise.resolve();
        log.push(`open ${name}`);
        try {
          yield name;
          log.push(`commit ${name}`);
        } catch (error) {
          log.push(`rollback ${name}`);
          throw error;
        }
      },
    /** A resource that a sync call can open too. */
    syncResource: (name: string) =>
      function* () {
        log.push(`open ${name}`);
        try {
          yield name;
          log.push(`commit ${name}`);
        } catch (error) {
          log.push(`rollback ${name}`);
          throw error;
        }
      },
    /** A provider of its own name, with nothing to close. */
    step: (name: string) => () => {
      log.push(name);
      return name;
    },
    disposable: (name: string) => ({
      [Symbol.dispose]: () => void log.push(`dispose ${name}`),
    }),
  };
}

function check(error: unknown, code: EggHatchingErrorCode, parts: string[]) {
  assertInstanceOf(error, EggHatchingError);
  assertEquals(error.code, code, error.message);
  for (const part of parts) assertStringIncludes(error.message, part);
  return error;
}

export async function rejectsWith(
  run: () => PromiseLike<unknown>,
  code: EggHatchingErrorCode,
  ...parts: string[]
) {
  return check(await assertRejects(run), code, parts);
}

export function throwsWith(
  run: () => unknown,
  code: EggHatchingErrorCode,
  ...parts: string[]
) {
  return check(assertThrows(run), code, parts);
}

/** Every error that a chain of `SuppressedError`s holds, oldest first. */
export function errorsIn(thrown: unknown): unknown[] {
  const { name, error, suppressed } = Object(thrown);
  return name === "SuppressedError"
    ? [...errorsIn(suppressed), ...errorsIn(error)]
    : [thrown];
}

type Check = (hatch: typeof hatchEggs) => unknown;

/** Declares a test for sequential calls, and one for concurrent calls. */
export function inAsyncModes(name: string, check: Check) {
  const concurrent = hatchEggs.with({ concurrent: true }) as typeof hatchEggs;
  it(name, async () => void await check(hatchEggs));
  it(`${name} (concurrent)`, async () => void await check(concurrent));
}

/** Adds one for sync calls, whose results the test awaits like the others. */
export function inAllModes(name: string, check: Check) {
  const sync = hatchEggs.sync as unknown as typeof hatchEggs;
  inAsyncModes(name, check);
  it(`${name} (sync)`, async () => void await check(sync));
}

/** What `run` throws or rejects with. */
export function failureOf(run: () => unknown) {
  return assertRejects(async () => await run());
}

/** Expects a fault of wiring, thrown or as a rejection. */
export async function failsWith(
  run: () => unknown,
  code: EggHatchingErrorCode,
  ...parts: string[]
) {
  return check(await failureOf(run), code, parts);
}

/** Calls as a framework or a stranger does, with no regard for the types. */
export function send(fn: unknown, ...args: unknown[]) {
  return (fn as (...args: unknown[]) => Promise<unknown>)(...args);
}

export function raise(error: unknown): never {
  throw error;
}

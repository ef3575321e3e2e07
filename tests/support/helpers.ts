import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { EggHatchingError, type EggHatchingErrorCode } from "@egg/egg";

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

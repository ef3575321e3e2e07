// Stands in for `@std/assert` where JSR cannot be reached.
import nodeAssert from "node:assert/strict";

// deno-lint-ignore no-explicit-any
type ErrorClass<E> = abstract new (...args: any[]) => E;

export function assert(value: unknown, message?: string): asserts value {
  nodeAssert.ok(value, message ?? "Expected a truthy value");
}

export function assertEquals<T>(actual: T, expected: T, message?: string) {
  if (message) nodeAssert.deepEqual(actual, expected, message);
  else nodeAssert.deepEqual(actual, expected);
}

export function assertStrictEquals<T>(
  actual: unknown,
  expected: T,
): asserts actual is T {
  nodeAssert.equal(actual, expected);
}

export function assertInstanceOf<T>(
  actual: unknown,
  type: ErrorClass<T>,
): asserts actual is T {
  assert(actual instanceof type, `Expected a ${type.name}, got ${actual}`);
}

export function assertStringIncludes(actual: string, part: string) {
  assert(actual.includes(part), `Expected "${actual}" to include "${part}"`);
}

function checkError(error: unknown, type?: ErrorClass<Error>, part?: string) {
  if (!type) return error;
  assertInstanceOf(error, Error);
  assertInstanceOf(error, type);
  if (part) assertStringIncludes(error.message, part);
  return error;
}

export function assertThrows(fn: () => unknown): unknown;
export function assertThrows<E extends Error>(
  fn: () => unknown,
  type: ErrorClass<E>,
  part?: string,
): E;
export function assertThrows(
  fn: () => unknown,
  type?: ErrorClass<Error>,
  part?: string,
) {
  try {
    fn();
  } catch (error) {
    return checkError(error, type, part);
  }
  nodeAssert.fail("Expected the function to throw");
}

export function assertRejects(fn: () => PromiseLike<unknown>): Promise<unknown>;
export function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  type: ErrorClass<E>,
  part?: string,
): Promise<E>;
export async function assertRejects(
  fn: () => PromiseLike<unknown>,
  type?: ErrorClass<Error>,
  part?: string,
) {
  // Called outside any `try`: a function that throws has not rejected.
  return await fn().then(
    () => nodeAssert.fail("Expected the function to reject"),
    (error) => checkError(error, type, part),
  );
}

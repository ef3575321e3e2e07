/** A hatched generator's call lasts for as long as it is iterated. */
import { type Call, run, runSync } from "./call.ts";
import type { HandOver } from "./mode.ts";
import type { CleanupStack } from "./cleanup.ts";
import { holdGenerator as hold, iterateLater } from "./run/hold/generator.ts";
import { closeAfter } from "./streams.ts";
import { type AnyGenerator, isGenerator } from "./values.ts";

/** Puts off the call until the first `next()`. */
export function iterate(call: Call): AsyncGenerator<unknown> {
  return iterateLater(() => run(call) as Promise<AsyncGenerator<unknown>>);
}

export function* iterateSync(call: Call): Generator<unknown> {
  return yield* runSync(call) as Generator<unknown>;
}

/** Puts off cleanup until a returned generator ends, breaks or throws. */
export const holdGenerator: HandOver = (result, cleanup) => {
  if (!isGenerator(result)) return;
  if (!cleanup.isSync) return closeAfter(hold(result), cleanup);
  const held = delegateSync(result as Generator<unknown>, cleanup);
  // Steps into the `try`, so that even a `return()` before any `next()` closes.
  held.next();
  return held;
};

function* delegateSync(
  generator: Generator<unknown>,
  cleanup: CleanupStack,
): Generator<unknown> {
  try {
    yield;
    return yield* generator;
  } catch (error) {
    cleanup.fail(error);
  } finally {
    cleanup.advance();
    cleanup.check();
  }
}

/**
 * A compiled or wrapped generator looks like a plain function until it has
 * returned. Its promise is therefore made iterable too.
 */
export function makeIterable(promise: Promise<unknown>): Promise<unknown> {
  const forward = (method: "next" | "return" | "throw") => (value: unknown) =>
    promise.then((generator) => (generator as AnyGenerator)[method](value));
  return Object.assign(promise, {
    next: forward("next"),
    return: forward("return"),
    throw: forward("throw"),
    [Symbol.asyncIterator]: () => promise,
  });
}

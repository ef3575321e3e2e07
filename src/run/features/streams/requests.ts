/** What a reader asks of a held generator. */
import { type EggHatchingError, fault } from "../../../errors.ts";
import { ignore } from "../../../promises.ts";
import { TIME_TO_STOP } from "./hold.ts";
import type { Deferred } from "../../../promises.ts";

export type Method = "next" | "return" | "throw";
export type IteratorStep = IteratorResult<unknown>;

/** A call of one of a generator's methods that has no answer yet. */
export interface GeneratorRequest extends Deferred<IteratorStep> {
  readonly method: Method;
  readonly value: unknown;
}

export async function* emptyGenerator(): AsyncGenerator<unknown> {}

/**
 * Makes a real async generator whose methods go straight to `answer`. The
 * language's own would queue a `return()` behind a `next()` that never ends.
 */
export function createGenerator(
  answer: (method: Method, value: unknown) => Promise<IteratorStep>,
): AsyncGenerator<unknown> {
  let latest: Promise<IteratorStep> | undefined;

  const interrupt =
    (method: Method) => (value: unknown): Promise<IteratorStep> => {
      const interrupted = latest;
      return answer(method, value).catch((error) => {
        // Whoever stops a generator has often stopped listening to its
        // `next()`.
        ignore(interrupted);
        throw error;
      });
    };

  return Object.assign(emptyGenerator(), {
    next: (value: unknown) => latest = answer("next", value),
    return: interrupt("return"),
    throw: interrupt("throw"),
  });
}

/** The failure of a call whose generator was told to stop, and did not. */
export function stopTimeout(cause: unknown): EggHatchingError {
  const error = fault(
    "timeout",
    `Cannot stop a generator: it was still waiting after ${TIME_TO_STOP} ms. End its wait first, as with an AbortSignal.`,
  );
  return cause === undefined ? error : Object.assign(error, { cause });
}

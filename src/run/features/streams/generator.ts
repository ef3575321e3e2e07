import { combineErrors, reportLate } from "../../../errors.ts";
import type { AnyGenerator } from "../../../values.ts";
import { type Hold, type Outcome, TIME_TO_STOP } from "./hold.ts";
import { defer } from "../../../promises.ts";
import { captureContext } from "./async_context.ts";
import {
  createGenerator,
  emptyGenerator,
  type GeneratorRequest,
  type IteratorStep,
  type Method,
  stopTimeout,
} from "./requests.ts";

/**
 * Stands between a generator and its reader, and holds the call's eggs until
 * the generator ends, throws, or fails to stop in time. The reader sees that
 * end only after cleanup, so that it also learns of a failed commit.
 */
export function holdGenerator(
  generator: AnyGenerator,
  signal: AbortSignal | undefined,
  isSuccess: (thrown: unknown) => boolean,
): Hold {
  const source = toAsync(generator);
  const inCall = captureContext();
  const drained = defer();
  const finished = defer<Outcome>();
  const unanswered: GeneratorRequest[] = [];
  /** It is `reported` once a reader is waiting to learn how the call ended. */
  let state: "running" | "ended" | "reported" = "running";
  /** How many calls of `next` and `throw` the source is busy with. */
  let busy = 0;
  let lastStep: IteratorStep;

  /** Lets cleanup begin, with the errors that the call fails with, if any. */
  function end(errors: unknown[], cutsReadersOff = signal?.aborted): void {
    if (state !== "running") return;
    state = "ended";
    signal?.removeEventListener("abort", abort);
    if (errors.length) {
      drained.reject(errors.reduce((all, next) => combineErrors(all, next)));
    } else drained.resolve();
    for (const { method, value, resolve } of unanswered.splice(0)) {
      resolve(answerAfterEnd(method, value, cutsReadersOff));
    }
  }

  function withAbort(...errors: unknown[]): unknown[] {
    return signal?.aborted ? [signal.reason, ...errors] : errors;
  }

  async function send(method: Method, value?: unknown): Promise<void> {
    // A generator that awaits something does not hear `return` or `throw` until
    // then.
    const cause = method === "throw" ? value : signal?.reason;
    const timer = method !== "next" && busy > 0
      ? setTimeout(() => end(withAbort(stopTimeout(cause)), true), TIME_TO_STOP)
      : undefined;
    if (method !== "return") busy++;
    try {
      const step = await inCall(() => source[method](value));
      if (state !== "running") return;
      if (step.done) {
        lastStep = step;
        end(withAbort());
      } else if (!signal?.aborted) unanswered.shift()!.resolve(step);
    } catch (error) {
      if (state !== "running") {
        if (error !== value) reportLate(error);
      } else if (isSuccess(error)) end(withAbort());
      // An error from `next` is the generator's own, and not due to an abort.
      else end(method === "next" ? [error] : withAbort(error));
    } finally {
      if (method !== "return") busy--;
      clearTimeout(timer);
    }
  }

  function abort(): void {
    // It ends here even if the source answers with a `yield` in a `finally`.
    send("return").then(() => end(withAbort()));
  }

  function answer(method: Method, value: unknown): Promise<IteratorStep> {
    if (state !== "running") return answerAfterEnd(method, value);
    const request = { ...defer<IteratorStep>(), method, value };
    unanswered.push(request);
    if (!signal?.aborted) send(method, value);
    return request.promise;
  }

  /**
   * The first reader to ask learns how the call ended, as do all who were cut
   * off.
   */
  async function answerAfterEnd(
    method: Method,
    value: unknown,
    wasCutOff?: boolean,
  ): Promise<IteratorStep> {
    const isFirst = state === "ended";
    state = "reported";
    const { hasFailed, error } = await finished.promise;
    if (hasFailed && (isFirst || wasCutOff)) throw error;
    return isFirst ? lastStep : emptyGenerator()[method](value);
  }

  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort);

  return {
    result: createGenerator(answer),
    drained: drained.promise,
    finish(outcome): void {
      const isUnexpected = outcome.hasFailed &&
        outcome.error !== signal?.reason;
      if (isUnexpected && state === "ended") reportLate(outcome.error);
      finished.resolve(outcome);
    },
  };
}

function toAsync(generator: AnyGenerator): AsyncGenerator<unknown> {
  if (Symbol.asyncIterator in generator) return generator;
  return (async function* (): AsyncGenerator<unknown> {
    return yield* generator;
  })();
}

import { combineErrors, reportLate } from "../../errors.ts";
import type { AnyGenerator } from "../../values.ts";
import { type Hold, type Outcome, TIME_TO_STOP } from "./hold.ts";
import { captureContext, defer } from "./promises.ts";
import {
  createGenerator,
  emptyGenerator,
  type Method,
  type Request,
  type Step,
  tooSlowToStop,
} from "./requests.ts";

export { iterateLater } from "./later.ts";

/** Holds a generator until it ends, breaks, throws or is given up on. */
export function holdGenerator(
  generator: AnyGenerator,
  signal: AbortSignal | undefined,
  isSuccess: (thrown: unknown) => boolean,
): Hold {
  const source = toAsync(generator);
  const inCall = captureContext();
  const drained = defer();
  const finished = defer<Outcome>();
  const unanswered: Request[] = [];
  /** How many steps are under way, other than those that close the source. */
  let waits = 0;
  let hasEnded = false;
  let isAborted = false;
  let isGivenUp = false;
  let hasFailedByItself = false;
  let isEndTaken = false;
  let lastStep: Step;

  /** Ends the hold, with the failures that the source adds, if any. */
  function end(...errors: unknown[]): void {
    if (hasEnded) return;
    hasEnded = true;
    signal?.removeEventListener("abort", abort);
    if (isAborted && !hasFailedByItself) errors.unshift(signal!.reason);
    if (errors.length) drained.reject(errors.reduce(combineErrors));
    else drained.resolve();
    for (const { method, value, resolve } of unanswered.splice(0)) {
      resolve(answerAfterEnd(method, value, isAborted || isGivenUp));
    }
  }

  function giveUp(cause: unknown): void {
    isGivenUp = true;
    end(tooSlowToStop(cause));
  }

  async function send(method: Method, value?: unknown): Promise<void> {
    const cause = method === "throw" ? value : signal?.reason;
    const timer = method !== "next" && waits
      ? setTimeout(() => giveUp(cause), TIME_TO_STOP)
      : undefined;
    const wait = method === "return" ? 0 : 1;
    waits += wait;
    try {
      const step = await inCall(() => source[method](value));
      if (hasEnded) return;
      if (step.done) {
        lastStep = step;
        end();
      } else if (!isAborted) unanswered.shift()!.resolve(step);
    } catch (error) {
      if (!hasEnded && isSuccess(error)) return end();
      hasFailedByItself = method === "next";
      if (!isGivenUp) end(error);
      else if (error !== value) reportLate(error);
    } finally {
      waits -= wait;
      clearTimeout(timer);
    }
  }

  function abort(): void {
    isAborted = true;
    // It ends here even if the source answers with a `yield` in a `finally`.
    send("return").then(() => end());
  }

  function answer(method: Method, value: unknown): Promise<Step> {
    if (hasEnded) return answerAfterEnd(method, value);
    const request = { ...defer<Step>(), method, value };
    unanswered.push(request);
    if (!isAborted) send(method, value);
    return request.promise;
  }

  /** The first to ask learns how the call ended, as do all who were cut short. */
  async function answerAfterEnd(
    method: Method,
    value: unknown,
    wasCutShort?: boolean,
  ): Promise<Step> {
    const isFirst = !isEndTaken;
    isEndTaken = true;
    const { hasFailed, error } = await finished.promise;
    if (hasFailed && (isFirst || wasCutShort)) throw error;
    return isFirst ? lastStep : emptyGenerator()[method](value);
  }

  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort);

  return {
    result: createGenerator(answer),
    drained: drained.promise,
    finish(outcome): void {
      const isNews = outcome.hasFailed && outcome.error !== signal?.reason;
      if (isNews && !isEndTaken) reportLate(outcome.error);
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

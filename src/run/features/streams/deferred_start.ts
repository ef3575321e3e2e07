import { reportLate } from "../../../errors.ts";
import { TIME_TO_STOP } from "./hold.ts";
import { defer } from "../../../promises.ts";
import {
  createGenerator,
  emptyGenerator,
  type GeneratorRequest,
  type IteratorStep,
  stopTimeout,
} from "./requests.ts";

/** Puts off `start` until the first `next()`, then stands for its generator. */
export function startAtFirstNext(
  start: () => Promise<AsyncGenerator<unknown>>,
): AsyncGenerator<unknown> {
  /** What has been asked while the eggs hatch. */
  const early: GeneratorRequest[] = [];
  let generator: AsyncGenerator<unknown> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let timeout: Error | undefined;

  function forwardTo(target: AsyncGenerator<unknown>): void {
    generator = target;
    clearTimeout(timer);
    for (const { method, value, resolve } of early.splice(0)) {
      resolve(target[method](value));
    }
  }

  function giveUp(cause: unknown): void {
    timeout = stopTimeout(cause);
    for (const { reject } of early.splice(0)) reject(timeout);
    forwardTo(emptyGenerator());
  }

  async function begin(): Promise<void> {
    try {
      const started = await start();
      // A running provider is never closed from under it, so this comes late.
      if (timeout) await started.throw(timeout);
      else forwardTo(started);
    } catch (error) {
      if (!timeout) {
        early.shift()!.reject(error);
        forwardTo(emptyGenerator());
      } else if (error !== timeout) reportLate(error);
    }
  }

  return createGenerator((method, value) => {
    const isFirst = !generator && !early.length;
    if (isFirst && method !== "next") generator = emptyGenerator();
    if (generator) return generator[method](value);

    const request = { ...defer<IteratorStep>(), method, value };
    early.push(request);
    if (isFirst) begin();
    else if (method !== "next") {
      const cause = method === "throw" ? value : undefined;
      timer ??= setTimeout(() => giveUp(cause), TIME_TO_STOP);
    }
    return request.promise;
  });
}

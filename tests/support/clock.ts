import { stub } from "@std/testing/mock";
import { tick } from "./helpers.ts";

/** Takes over the timers of a second or more, which only `expire` runs out. */
export function stopClock() {
  const start = setTimeout;
  const stop = clearTimeout;
  const timers = new Map<object, { action(): void; delay: number }>();
  function fakeStart(action: () => void, delay: number) {
    if (!(delay >= 1000)) return start(action, delay);
    const timer = {};
    timers.set(timer, { action, delay });
    return timer;
  }
  const fakeStop = (timer: never) => timers.delete(timer) || stop(timer);
  const starts = stub(globalThis, "setTimeout", fakeStart as never);
  const stops = stub(globalThis, "clearTimeout", fakeStop as never);
  return {
    /** The delays of the timers that are still set. */
    pending: () => [...timers.values()].map(({ delay }) => delay),
    async expire() {
      await tick();
      for (const [timer, { action }] of [...timers]) {
        if (timers.delete(timer)) action();
      }
    },
    [Symbol.dispose]() {
      starts[Symbol.dispose]();
      stops[Symbol.dispose]();
    },
  };
}

/** Cuts the second that a cancelled stream has to stop in down to 30 ms. */
export function shortenGrace() {
  const start = setTimeout;
  const fakeStart = (action: () => void, delay: number) =>
    start(action, delay === 1000 ? 30 : delay);
  return stub(globalThis, "setTimeout", fakeStart as never);
}

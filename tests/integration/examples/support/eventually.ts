import { setTimeout as sleep } from "node:timers/promises";

/** Repeats `check` until it stops throwing, and gives its result. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  patienceMs = 120_000,
): Promise<T> {
  const deadline = Date.now() + patienceMs;
  for (;; await sleep(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

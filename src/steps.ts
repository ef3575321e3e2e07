/** What a piece of work must wait for before it can go on, if anything. */
export type Wait = PromiseLike<unknown> | undefined;

/**
 * Work that runs synchronously until a promise appears. Written this way, the
 * same code serves sync and async calls, and awaits only what it has to.
 */
export interface Steps<T> {
  /** Goes on, given the outcome of the last wait. Returns nothing when done. */
  advance(outcome: unknown): Wait;
  /** Hears that `advance` threw or that its wait was rejected. */
  fail(error: unknown): void;
  /** Returns or throws what the work came to. */
  result(): T;
}

/** Runs the steps up to their next wait. Never throws. */
export function proceed(steps: Steps<unknown>, outcome?: unknown): Wait {
  for (;;) {
    try {
      return steps.advance(outcome);
    } catch (error) {
      steps.fail(error);
    }
  }
}

/** Runs the steps to their end. */
export async function complete<T>(
  steps: Steps<T>,
  wait: Wait = proceed(steps),
): Promise<T> {
  while (wait) {
    let outcome: unknown;
    try {
      outcome = await wait;
    } catch (error) {
      steps.fail(error);
    }
    wait = proceed(steps, outcome);
  }
  return steps.result();
}

/** Runs steps that are set to refuse every promise, and so never wait. */
export function completeSync<T>(steps: Steps<T>): T {
  proceed(steps);
  return steps.result();
}

/** A promise, and the means to settle it. */
export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T | PromiseLike<T>): void;
  reject(error: unknown): void;
}

/** Stands in for `Promise.withResolvers`, which Node 20 lacks. */
export function defer<T = void>(): Deferred<T> {
  let resolve!: Deferred<T>["resolve"];
  let reject!: Deferred<T>["reject"];
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  return { promise, resolve, reject };
}

/** Runs actions in the order given, without waiting for one to start the next. */
export type Runner = <T>(action: () => T | PromiseLike<T>) => Promise<T>;

/**
 * Gives a way to run actions in the present async context, whoever asks. Code
 * after an `await` keeps its context, so no `AsyncLocalStorage` is needed.
 */
export function captureContext(): Runner {
  const jobs: (() => void)[] = [];
  let wake: (value?: unknown) => void;

  // Once nothing can wake this loop, it is collected like any other garbage.
  (async (): Promise<never> => {
    for (;;) {
      await new Promise((resolve) => wake = resolve);
      while (jobs.length) jobs.shift()!();
    }
  })();

  return <T>(action: () => T | PromiseLike<T>) =>
    new Promise<T>((resolve) => {
      const attempt = async (): Promise<T> => await action();
      jobs.push(() => resolve(attempt()));
      wake();
    });
}

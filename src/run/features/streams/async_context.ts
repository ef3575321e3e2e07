/**
 * Runs actions in the order given, without waiting for one to start the next.
 */
type Runner = <T>(action: () => T | PromiseLike<T>) => Promise<T>;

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
      const runAction = async (): Promise<T> => await action();
      jobs.push(() => resolve(runAction()));
      wake();
    });
}

import { combineErrors, fault, reportLate } from "./errors.ts";
import { complete, type Steps, type Wait } from "./steps.ts";
import type { Task } from "./task.ts";
import { ASYNC_DISPOSE, DISPOSE, isThenable } from "./values.ts";

/** What a call has opened, and how the call has gone so far. */
export class CleanupStack implements AsyncDisposable, Steps<void> {
  isSync: boolean;
  hasFailed = false;
  error: unknown;
  readonly #timeout: number | undefined;
  readonly #opened: Task[] = [];
  /** The generator whose answer is due. */
  #resumed: Task | undefined;

  constructor(isSync = false, timeout?: number) {
    this.isSync = isSync;
    this.#timeout = timeout;
  }

  get isEmpty(): boolean {
    return this.#opened.length === 0;
  }

  /** Adds a task that has a suspended generator or a disposable value. */
  push(task: Task): void {
    this.#opened.push(task);
  }

  moveTo(other: CleanupStack): void {
    for (const task of this.#opened.splice(0)) other.push(task);
  }

  fail(error: unknown): void {
    this.error = this.hasFailed ? combineErrors(this.error, error) : error;
    this.hasFailed = true;
    this.#resumed = undefined;
  }

  advance(outcome: unknown): Wait {
    for (;;) {
      let task = this.#resumed;
      this.#resumed = undefined;
      if (task && !(outcome as IteratorResult<unknown>).done) {
        this.fail(task.fault(
          "invalid",
          "it yielded twice. A generator yields its value once, then cleans up.",
        ));
        outcome = task.generator!.return(undefined);
      } else if ((task = this.#opened.pop())) {
        outcome = this.#close(task);
      } else return;
      if (isThenable(outcome)) return this.#waitFor(task, outcome);
    }
  }

  result(): void {
    if (this.hasFailed) throw this.error;
  }

  /** Closes everything, then rejects if the call or a cleanup has failed. */
  [ASYNC_DISPOSE](): Promise<void> {
    return complete(this);
  }

  /** Closes everything with no caller left, and reports any new failure. */
  closeLate(known: unknown): Promise<void> {
    return complete(this).catch((error) => {
      if (error !== known) reportLate(error);
    });
  }

  #close(task: Task): unknown {
    const { generator, plan } = task;
    if (!generator) return task.isSpared || dispose(task.value, this.isSync);
    this.#resumed = task;
    return this.hasFailed && !plan.signature?.isUnguarded
      ? generator.throw(this.error)
      : generator.next();
  }

  #waitFor(task: Task, closing: PromiseLike<unknown>): Wait {
    if (this.isSync) throw refuseAsyncCleanup(task, closing);
    const limit = this.#timeout;
    if (limit === undefined) return closing;
    return new Promise((resolve, reject) => {
      let onFailure: (error: unknown) => void = reject;
      const timer = setTimeout(() => {
        onFailure = reportLate;
        reject(fault(
          "timeout",
          `Cannot wait for ${task.name} to close: it took over ${limit} ms. Find what it waits for, or raise cleanupTimeout.`,
          task,
        ));
      }, limit);
      Promise.resolve(closing)
        .finally(() => clearTimeout(timer))
        .then(resolve, (error) => onFailure(error));
    });
  }
}

export function isDisposable(value: object): boolean {
  return typeof (value as AsyncDisposable)[ASYNC_DISPOSE as never] ===
      "function" || isSyncDisposable(value);
}

export function isSyncDisposable(value: unknown): boolean {
  return typeof (value as Disposable)[DISPOSE as never] === "function";
}

/** Like `await using`, it prefers the async method, unless the call is sync. */
export function dispose(value: unknown, isSync: boolean): unknown {
  const methods = value as Record<symbol, () => unknown>;
  const method = isSync
    ? methods[DISPOSE] ?? methods[ASYNC_DISPOSE]
    : methods[ASYNC_DISPOSE] ?? methods[DISPOSE];
  return method.call(value);
}

/** The error of a sync call that cannot wait for a cleanup it has begun. */
export function refuseAsyncCleanup(task: Task, closing: unknown): Error {
  Promise.resolve(closing).catch(reportLate);
  return fault(
    "async",
    `Cannot wait for ${task.name} to close: its cleanup is async. Use hatchEggs, not hatchEggs.sync.`,
    task,
  );
}

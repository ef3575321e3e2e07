import { combineErrors, reportLate } from "./errors.ts";
import { type Mode, refuseAsync } from "./mode.ts";
import type { Task } from "./task.ts";
import {
  type AnyGenerator,
  ASYNC_DISPOSE,
  DISPOSE,
  flavorOf,
  isThenable,
  type Wait,
} from "./values.ts";

/** A suspended generator, or else a disposable value. */
interface Opened {
  readonly task: Task;
  readonly value: unknown;
  readonly generator: AnyGenerator | undefined;
  below: Opened | undefined;
}

/** What a call has opened, and how the call has gone so far. */
export class CleanupStack implements AsyncDisposable {
  isSync: boolean | undefined;
  hasFailed = false;
  error: unknown;
  /** What was opened last. */
  top: Opened | undefined;
  readonly #timeout: number | undefined;
  /** The generator whose answer is due. */
  #resumed: Opened | undefined;

  constructor({ isSync, cleanupTimeout }: Partial<Mode> = {}) {
    this.isSync = isSync;
    this.#timeout = cleanupTimeout;
  }

  push(task: Task, value: unknown, generator?: AnyGenerator): void {
    this.top = { task, value, generator, below: this.top };
    // Refused now, so that the body does not run. Closing it is still begun.
    if (
      this.isSync && !generator && !task.isSpared &&
      !(DISPOSE in (value as object))
    ) {
      const { top } = this;
      this.top = top.below;
      this.#waitFor(task, this.#close(top));
    }
  }

  moveTo(other: CleanupStack): void {
    let bottom = this.top;
    if (!bottom) return;
    while (bottom.below) bottom = bottom.below;
    bottom.below = other.top;
    other.top = this.top;
    this.top = undefined;
  }

  fail(error: unknown): void {
    this.error = this.hasFailed ? combineErrors(this.error, error) : error;
    this.hasFailed = true;
    this.#resumed = undefined;
  }

  /** Closes up to the next wait, given the outcome of the last. Never throws. */
  advance(outcome?: unknown): Wait {
    for (;;) {
      let opened = this.#resumed;
      this.#resumed = undefined;
      try {
        if (opened && !(outcome as IteratorResult<unknown>).done) {
          this.fail(opened.task.fault(
            "invalid",
            "it yielded twice. A generator has to yield once.",
            "close",
          ));
          outcome = opened.generator!.return(undefined);
        } else if ((opened = this.top)) {
          this.top = opened.below;
          outcome = this.#close(opened);
        } else return;
        if (isThenable(outcome)) return this.#waitFor(opened.task, outcome);
      } catch (error) {
        this.fail(error);
      }
    }
  }

  /** Throws if the call or a cleanup has failed. */
  check(): void {
    if (this.hasFailed) throw this.error;
  }

  /** Closes everything, then rejects if the call or a cleanup has failed. */
  async [ASYNC_DISPOSE](): Promise<void> {
    for (let wait = this.advance(); wait;) {
      wait = this.advance(
        await Promise.resolve(wait).catch((error) => this.fail(error)),
      );
    }
    this.check();
  }

  /** Closes everything with no caller left, and reports any new failure. */
  closeLate(known: unknown): Promise<void> {
    return this[ASYNC_DISPOSE]().catch((error) => {
      if (error !== known) reportLate(error);
    });
  }

  #close(opened: Opened): unknown {
    const { task, value, generator } = opened;
    if (generator) {
      this.#resumed = opened;
      return this.hasFailed && !isUnguarded(task, generator)
        ? generator.throw(this.error)
        : generator.next();
    }
    if (task.isSpared) return;
    // Like `await using`, it prefers the async method, unless the call is sync.
    const methods = value as Record<symbol, (() => unknown) | undefined>;
    const method = this.isSync && methods[DISPOSE] || methods[ASYNC_DISPOSE] ||
      methods[DISPOSE];
    return method!.call(value);
  }

  #waitFor(task: Task, closing: unknown): Wait {
    const limit = this.#timeout;
    if (!limit && !this.isSync) return closing as Wait;
    const closed = Promise.resolve(closing);
    if (this.isSync) {
      closed.catch(reportLate);
      throw refuseAsync(task, "close");
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        closed.catch(reportLate);
        reject(task.fault(
          "timeout",
          `it took over ${limit} ms. Find what it waits for, or raise cleanupTimeout.`,
          "close",
        ));
      }, limit);
      closed.finally(() => clearTimeout(timer)).then(resolve, reject);
    });
  }
}

/** Whether the generator has nowhere to receive an error at its `yield`. */
function isUnguarded({ plan, recipe }: Task, generator: AnyGenerator): boolean {
  // A compiled async generator is a plain object that is returned at once. Any
  // other result came from a helper that only looked like a compiler's.
  return !!plan.signature?.isUnguarded &&
    (flavorOf(recipe.author).includes("Generator") ||
      !recipe.isAsync && !flavorOf(generator).includes("Generator"));
}

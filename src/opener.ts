import type { Arguments } from "./arguments.ts";
import {
  type CleanupStack,
  dispose,
  isDisposable,
  isSyncDisposable,
  refuseAsyncCleanup,
} from "./cleanup.ts";
import { SmallMap } from "./small_map.ts";
import { conclude } from "./spelling.ts";
import type { Wait } from "./steps.ts";
import type { Task } from "./task.ts";
import { isGenerator, isObject, isThenable } from "./values.ts";

/** How many open nests hold each value. No call may dispose of these. */
export const nestHolds: WeakMap<object, number> = new WeakMap();

/** Turns what a function returned into its value, and sees to its cleanup. */
export class Opener {
  readonly #cleanup: CleanupStack;
  readonly #arguments: Arguments;
  /** Values that some provider already answers for. */
  readonly #owned = new SmallMap<unknown, true>();

  constructor(cleanup: CleanupStack, args: Arguments) {
    this.#cleanup = cleanup;
    this.#arguments = args;
  }

  /** Takes the function's result, and after that the outcome of each wait. */
  receive(task: Task, outcome: unknown): Wait {
    if (isThenable(outcome)) return outcome;
    if (task.generator) {
      this.#takeYielded(task, outcome as IteratorResult<unknown>);
    } else if (!task.parent || !isObject(outcome)) {
      task.value = outcome;
    } else if (!task.recipe.isClass && isGenerator(outcome)) {
      task.generator = outcome;
      return this.receive(task, outcome.next());
    } else {
      this.#takeReturned(task, outcome);
    }
    if (task.cursor < task.plan.slots.length || task.withheld) conclude(task);
  }

  #takeYielded(task: Task, step: IteratorResult<unknown>): void {
    if (step.done) {
      throw task.fault(
        "invalid",
        "it ended without yielding. A generator yields its value once, then cleans up.",
      );
    }
    this.#owned.set(task.value = step.value, true);
    this.#cleanup.push(task);
  }

  #takeReturned(task: Task, value: object): void {
    task.value = value;
    if (
      !isDisposable(value) || this.#owned.get(value) || nestHolds.get(value) ||
      this.#arguments.includes(value)
    ) return;
    this.#owned.set(value, true);
    if (this.#cleanup.isSync && !task.isSpared && !isSyncDisposable(value)) {
      throw refuseAsyncCleanup(task, dispose(value, true));
    }
    this.#cleanup.push(task);
  }
}

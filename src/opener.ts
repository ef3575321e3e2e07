import { isArgument } from "./arguments.ts";
import type { CleanupStack } from "./cleanup.ts";
import type { Frame } from "./frame.ts";
import type { Task } from "./task.ts";
import {
  type AnyGenerator,
  ASYNC_DISPOSE,
  DISPOSE,
  isGenerator,
  isObject,
  isThenable,
  type Wait,
} from "./values.ts";

/** The part of a call that opening needs. */
export interface Opening extends Frame {
  readonly cleanup: CleanupStack;
}

/** How many open nests hold each value. No call may dispose of these. */
export const nestHolds: WeakMap<object, number> = new WeakMap();

/**
 * Turns what a function returned into its value, and sees to its cleanup. If it
 * returns something to wait for, it has to be given the outcome of that next.
 */
export function receive(
  call: Opening,
  task: Task,
  outcome: unknown,
): Wait {
  const { values, cleanup } = call;
  // Until it yields, a generator is kept in the place of its value.
  const generator = values[task.index] as AnyGenerator | undefined;
  if (generator !== undefined) {
    const step = outcome as IteratorResult<unknown>;
    if (step.done) {
      throw task.fault(
        "invalid",
        "it ended without yielding. A generator has to yield once.",
      );
    }
    cleanup.push(task, outcome = step.value, generator);
  } else if (isObject(outcome)) {
    const { yields } = task.recipe;
    if (!yields && typeof outcome.then === "function") {
      task.recipe.isAsync = true;
      return outcome as never;
    }
    if (task.link === undefined) {
      // The hatched function's result is its caller's to close.
    } else if (yields || isGenerator(outcome) && !task.isClass) {
      values[task.index] = outcome;
      const step = (outcome as unknown as AnyGenerator).next();
      return isThenable(step) ? step : receive(call, task, step);
    } else if (
      (outcome[ASYNC_DISPOSE as never] ?? outcome[DISPOSE as never]) !==
        undefined &&
      !values.includes(outcome) && !nestHolds.get(outcome) &&
      !isArgument(call, outcome)
    ) {
      cleanup.push(task, outcome);
    }
  }
  values[task.index] = outcome;
}

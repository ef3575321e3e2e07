import type { CleanupStack } from "./cleanup.ts";
import type { Declaration } from "./declaration.ts";
import type { Task } from "./task.ts";

/** All that one kind of call does differently from another. */
export interface Mode {
  readonly isSync?: boolean;
  readonly isConcurrent?: boolean;
  /** Hatch remembered eggs before calling the function that asks for them. */
  readonly prefetches: boolean;
  readonly cleanupTimeout?: number;
  readonly handOver?: HandOver;
  /** Lets a nest lend an egg that it has, and hear of one that is ready. */
  readonly nest?: {
    choose(
      egg: Declaration,
      owner: Task,
      override: (egg: Declaration) => Declaration,
    ): Declaration;
    finish(task: Task): void;
    fail(): void;
  };
}

/**
 * May take over the cleanup of a call that has succeeded. It then returns the
 * result to give the caller, and closes the stack when that is used up.
 */
export type HandOver = (
  result: unknown,
  cleanup: CleanupStack,
) => object | undefined;

export function refuseAsync(task: Task, verb?: string): Error {
  return task.fault(
    "async",
    "it is async. Use hatchEggs, not hatchEggs.sync.",
    verb,
  );
}

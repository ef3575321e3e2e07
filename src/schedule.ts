import { type Arguments, readArgument } from "./arguments.ts";
import type { Task } from "./task.ts";

/** An argument, or a key of one, that a walk looked at. */
export interface Read {
  readonly position: number;
  readonly key: string | undefined;
  /** Where it goes among the call's values. */
  readonly index: number;
  /** Whether there was a value, if the walk depended on that. */
  readonly wasGiven: boolean | undefined;
}

/**
 * What a walk found. It serves every later call that is given a value for the
 * same names, and such a call only has to run the tasks.
 */
export interface Schedule {
  /** In the order of running, so the hatched function is last. */
  readonly tasks: Task[];
  readonly reads: Read[];
  /** The tasks that call a `hatch` method, which a test may stub. */
  readonly methods: Task[];
  /** How many values a call has. */
  size: number;
}

/** Starts a call's values with its arguments, if the schedule fits them. */
export function fit(
  schedule: Schedule,
  call: Arguments,
): unknown[] | undefined {
  const values = new Array(schedule.size);
  for (const { position, key, index, wasGiven } of schedule.reads) {
    const value = values[index] = readArgument(call, position, key);
    if (wasGiven === (value === undefined)) return;
  }
  for (const { egg, recipe } of schedule.methods) {
    if (egg.recipe !== recipe) return;
  }
  return values;
}

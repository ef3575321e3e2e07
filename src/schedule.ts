import { readArgument } from "./arguments.ts";
import type { Frame } from "./frame.ts";
import { hasOverrides } from "./overrides.ts";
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
  readonly assumptions: (() => boolean)[];
  /** How many values a call has. */
  readonly size: number;
}

const MAX_SCHEDULES = 8;

export function remember(schedules: Schedule[], schedule?: Schedule): void {
  if (schedule && schedules.unshift(schedule) > MAX_SCHEDULES) schedules.pop();
}

/** Finds a schedule that fits the call, and puts the arguments among its values. */
export function findSchedule(
  schedules: Schedule[],
  call: Frame,
): Task[] | undefined {
  if (hasOverrides()) return;
  for (let at = 0; at < schedules.length; at++) {
    const schedule = schedules[at];
    const values = new Array(schedule.size);
    if (!fits(schedule, call, values)) continue;
    call.values = values;
    return schedule.tasks;
  }
}

function fits(
  { reads, assumptions }: Schedule,
  call: Frame,
  values: unknown[],
): boolean {
  for (let at = 0; at < reads.length; at++) {
    const { position, key, index, wasGiven } = reads[at];
    const value = values[index] = readArgument(call, position, key);
    if (wasGiven === (value === undefined)) return false;
  }
  return assumptions.length === 0 || assumptions.every((holds) => holds());
}

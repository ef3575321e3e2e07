/**
 * Suspend and replay. A default cannot await, so `Egg(…)` either returns a value
 * that is ready or abandons the call, which is made again when there is one.
 */
import { nameOf } from "./declaration.ts";
import { fault } from "./errors.ts";
import type { Link, Task } from "./task.ts";
import type { EggOptions } from "./types.ts";
import { ignore } from "./values.ts";

/** Why a call was abandoned before its body began. Thrown, but never an error. */
export class Suspension {
  constructor(
    /** What `Egg(…)` was given, unless something else suspended the call. */
    readonly request?: { subject: unknown; options: EggOptions | undefined },
    /** The link that was prefetched from a provider that has since changed. */
    readonly stale?: Link,
  ) {}
}

interface Frame {
  readonly task: Task;
  /** Decides whether an `Egg(…)` beyond the ready ones is a default of ours. */
  readonly admits: Admission | undefined;
  next: Link | undefined;
  suspension: Suspension | undefined;
}

type Admission = (task: Task, egg: object) => boolean;

/** Open only while a function is being called, so never across an `await`. */
let frame: Frame | undefined;

/**
 * Calls a task's function and returns its result or a `Suspension`. Without
 * `admits` the budget is exactly the eggs that are ready.
 */
export function invoke(
  task: Task,
  admits?: Admission,
  args: unknown[] | undefined = task.args,
): unknown {
  const { fn, isClass } = task.recipe;
  const outer = frame;
  const own: Frame = frame = {
    task,
    admits,
    next: task.firstLink,
    suspension: undefined,
  };
  try {
    const result = isClass
      ? Reflect.construct(fn, args ?? [])
      : args
      ? fn.apply(task.receiver, args)
      : fn.call(task.receiver);
    if (!own.suspension) return result;
    // An async function has turned the suspension into a rejection.
    ignore(result);
  } catch (error) {
    if (!own.suspension) throw error;
  } finally {
    frame = outer;
  }
  return own.suspension;
}

/** Abandons the function that is being called. */
export function suspend(suspension: Suspension = new Suspension()): never {
  throw frame!.suspension ??= suspension;
}

/** The work of `Egg(…)` in a default: the k-th use gets the k-th value. */
export function claim(
  subject: unknown,
  options: EggOptions | undefined,
  egg: object,
): unknown {
  if (frame) {
    let link = frame.next;
    while (link && !link.isDefault) link = link.next;
    if (link) {
      if (link.expected !== undefined && link.expected !== subject) {
        suspend(new Suspension(undefined, link));
      }
      frame.next = link.next;
      return link.source.value;
    }
    if (frame.admits?.(frame.task, egg)) {
      suspend(new Suspension({ subject, options }));
    }
  }
  ignore(subject);
  throw fault(
    "unhatched",
    `Cannot hatch Egg(${nameOf(subject)}): it is not the whole default of a ` +
      "parameter or key that is being hatched. Wrap the function in hatchEggs, " +
      "with no wrapper or decorator in between, build for ES2018 or later, and " +
      "load one copy of Egg. In a table or a variable, write the provider " +
      "alone or new Egg(provider).",
    frame?.task,
  );
}

/**
 * Suspend and replay. A default cannot await, so `Egg(…)` either returns a value
 * that is ready or abandons the call, which is made again when there is one.
 */
import { type Arguments, createContext } from "./arguments.ts";
import { declare, nameOf } from "./declaration.ts";
import { fault } from "./errors.ts";
import type { Link, Task } from "./task.ts";
import type { EggOptions } from "./api/types/mod.ts";
import { ignore, type Keyed, writeKey } from "./values.ts";

/** Why a function was abandoned before its body. Thrown, but no error. */
export interface Suspension {
  /** What `Egg(…)` was given, when no value was ready for it. */
  readonly request?: [subject: unknown, options: EggOptions | undefined];
  /** A link whose variable has since been given another provider. */
  readonly stale?: Link;
}

/** Makes an invocation a question: which egg does the next default ask for? */
export interface Probe {
  /** How many of the task's links have values. */
  readonly ready: number;
  /** Decides whether an `Egg(…)` beyond those is a default of the task's. */
  admits?(subject: unknown): boolean;
  /** The function is abandoned even if it asks for nothing. */
  readonly isDry?: boolean;
  readonly adapt?: (args: unknown[]) => unknown[];
}

/** The part of a call that `Egg(…)` works with. */
export interface Frame extends Arguments {
  values: unknown[];
  task: Task;
  probe: Probe | undefined;
  claimed: number;
  suspension: Suspension | undefined;
}

/** Inherits nothing, so that an absent key `toString` takes its default too. */
class Keys {}
delete Object.setPrototypeOf(Keys.prototype, null).constructor;

/** Set only while a function is being called, so never across an `await`. */
let open: Frame | undefined;

/** Calls a task's function. If `frame.suspension` is then set, it gave no value. */
export function invoke(frame: Frame, task: Task, probe?: Probe): unknown {
  const { fn } = task;
  let receiver: unknown = task.receiver;
  let args: unknown[] | undefined;
  if (task.link === undefined) {
    receiver = frame.self;
    args = place(task, frame.args, frame);
  } else if (task.objects.length + task.inputs.length > 0) {
    args = place(task, new Array(task.plan.arity), frame);
  }
  if (probe !== undefined) args = probe.adapt?.(args!) ?? args;

  const outer = open;
  open = frame;
  frame.task = task;
  frame.probe = probe;
  frame.claimed = 0;
  frame.suspension = undefined;
  let result: unknown;
  try {
    if (task.isClass === true) result = Reflect.construct(fn, args ?? []);
    else if (args === undefined) result = fn.call(receiver);
    else if (args.length === 1) result = fn.call(receiver, args[0]);
    else result = fn.apply(receiver, args);
    if (probe?.isDry) frame.suspension ??= {};
  } catch (error) {
    open = outer;
    if (!frame.suspension) throw error;
    result = error;
  }
  open = outer;
  return result;
}

/** Puts a task's inputs into its arguments. */
function place(task: Task, args: unknown[], frame: Frame): unknown[] {
  const { values } = frame;
  const { inputs, objects } = task;
  for (let at = 0; at < objects.length; at++) {
    args[objects[at]] = task.plan.signature === undefined
      ? createContext(frame)
      : new Keys();
  }
  for (let at = 0; at < inputs.length; at++) {
    const { slot: { position, key }, index } = inputs[at];
    if (key === undefined) args[position] = values[index];
    else writeKey(args[position] as Keyed, key, values[index]);
  }
  return args;
}

/** Abandons the function that is being called. */
export function suspend(suspension: Suspension = {}): never {
  throw open!.suspension ??= suspension;
}

/** In a function's defaults, the k-th use gets the k-th value. */
export function Egg(subject: unknown, options?: EggOptions): unknown {
  if (new.target !== undefined) return declare(subject, options);
  if (open !== undefined) {
    const { task, probe, values } = open;
    if (open.claimed < (probe?.ready ?? task.links.length)) {
      const link = task.links[open.claimed++];
      if (link.expected !== subject && link.expected) suspend({ stale: link });
      return values[link.index];
    }
    if (probe && probe.admits?.(subject) !== false) {
      suspend({ request: [subject, options] });
    }
  }
  throw unhatched(subject, open?.task);
}

export function unhatched(subject: unknown, task?: Task): Error {
  ignore(subject);
  return fault(
    "unhatched",
    `Cannot hatch Egg(${
      nameOf(subject)
    }): it is not the whole default of a parameter that is being hatched. Make it one, and wrap the function in hatchEggs, with no wrapper or decorator in between, build for ES2018 or later, and load one copy of Egg. In a table, write the provider alone.`,
    task,
  );
}

/**
 * Finds the eggs of a function that does not spell `Egg` out, because it was
 * minified or imports it under another name. Every default that is a call is
 * then a suspect, and a trial call shows which callee is `Egg`.
 */
import type { Context } from "./context.ts";
import { nameOf } from "./declaration.ts";
import { Egg, invoke, type Probe, suspend, type Suspension } from "./frame.ts";
import { planFromSignature, type Slot } from "./plan.ts";
import type { Task } from "./task.ts";
import type { Keyed } from "./values.ts";

/** A call of a function that has not been told its eggs from its other calls. */
export interface Trial extends Probe {
  /** The defaults that it evaluates and that may be eggs. */
  readonly suspects: Slot[];
}

/** The callees that have turned out to be `Egg` in some function. */
const aliases = new Set<string>();

function calleeOf(slot: Slot): string {
  return slot.binding!.call!.callee;
}

/** Gives the task a better plan, to be filled from the start. */
function replan(task: Task, callees: string[], isSure: boolean): undefined {
  task.recipe.plan = task.plan = planFromSignature(
    task.plan.signature!,
    (callee) => callees.includes(callee),
    isSure,
  );
  task.inputs = [];
  task.cursor = 0;
  task.withheld = undefined;
}

function acquit(task: Task, innocent: Slot[]): undefined {
  const cleared = innocent.map(calleeOf);
  const callees = task.plan.slots.filter(({ role }) => role === "egg")
    .map(calleeOf);
  replan(task, callees.filter((callee) => !cleared.includes(callee)), false);
}

/** Readies a trial, which may run the body, unless the plan changes instead. */
export function prepareTrial(
  task: Task,
  context: Context,
  needsEgg: (slot: Slot) => boolean,
  hasObject: (position: number) => boolean,
): Trial | undefined {
  const slots = task.plan.slots.slice(task.cursor);
  // A getter on the next key ends the trial before the body can start.
  const stop = slots.find(({ key, position }, index) =>
    index && key !== undefined && hasObject(position)
  );
  if (stop) slots.length = slots.indexOf(stop);
  const suspects = slots.filter(needsEgg);

  if (task.link) {
    // A name in the context must displace a plain default, but never an egg.
    // With no key to stop at there is one try, so the callee's looks decide.
    const contested = suspects.filter((slot) => context.wouldFill(slot));
    const innocent = contested.filter((slot) => !looksLikeEgg(calleeOf(slot)));
    if (innocent[0] && !stop && !task.links[0]) return acquit(task, innocent);
    task.withheld ??= contested[0];
    for (const slot of slots) if (slot.role !== "egg") context.fill(task, slot);
  }
  return {
    suspects,
    ready: task.links.length,
    admits: isCalledByTask,
    adapt: stop && ((args) =>
      args.with(
        stop.position,
        Object.create(args[stop.position] as Keyed, {
          [stop.key!]: { get: suspend },
        }),
      )),
  };
}

/** Known as an alias, or minified, or named like `Depends` or `inject`. */
function looksLikeEgg(callee: string): boolean {
  return aliases.has(callee) ||
    /(?:^|\.)(?:[\w$]{1,2}|[A-Z][\w$]*)$|\]$|egg|depend|inject/.test(callee);
}

/**
 * If no suspect is an egg, the body runs, and it may call a helper that lacks
 * `hatchEggs`. Only the stack can tell that helper's `Egg(…)` from one of ours.
 */
function isCalledByTask(task: Task): boolean {
  const [fromEgg, fromTask, fromInvoke] = [Egg, task.recipe.author, invoke].map(
    (fn) => {
      const trace: { stack?: unknown } = {};
      (Error as { captureStackTrace?(trace: object, above: object): void })
        .captureStackTrace?.(trace, fn);
      return `${trace.stack}`.split("\n");
    },
  );
  // Bun shows no frame for the parameters of a function that awaits.
  return !fromEgg[2] || [fromTask[1], fromInvoke[1]].includes(fromEgg[2]);
}

/**
 * Learns from a suspended trial. Returns true if the egg that it asked for is
 * to be hatched although its slot remains unknown.
 */
export function learn(
  task: Task,
  { suspects }: Trial,
  request: Suspension["request"],
): boolean | undefined {
  // Once an egg is hatched, the values go by order and the plan has to stay.
  if (task.links[0]) {
    if (!request) task.cursor++;
    return !!request;
  }
  if (!request) return acquit(task, suspects);
  // `Depends(getDb)` was given a function that is called getDb.
  const name = nameOf(request[0]);
  const named = suspects.filter(({ binding }) =>
    name.length > 2 && binding!.call!.subject === name
  );
  const callees = (named[0] ? named : suspects).map(calleeOf);
  if (new Set(callees).size > 1) return true;
  aliases.add(callees[0]);
  replan(task, callees, true);
}

/** Learns from a function that ran although it was only being asked. */
export function conclude(task: Task, trial: Trial | undefined): void {
  const { withheld, plan } = task;
  if (!plan.isGuess) {
    throw task.fault(
      "invalid",
      "a default calls some other function named Egg. Rename it.",
    );
  }
  if (withheld) {
    throw task.fault(
      "invalid",
      `in minified code, the default of "${
        withheld.binding!.name
      }" cannot be told from an egg. Move that call into the body.`,
    );
  }
  if (trial && !task.links[0]) acquit(task, trial.suspects);
}

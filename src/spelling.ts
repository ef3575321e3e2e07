/**
 * Finds the eggs of a function that does not spell `Egg` out, because it was
 * minified or imports it under another name. Every default that is a call is
 * then a suspect, and a trial call shows which callee is `Egg`.
 */
import type { Context } from "./context.ts";
import { nameOf } from "./declaration.ts";
import { invoke, suspend, type Suspension } from "./frame.ts";
import { planFromSignature, type Slot } from "./plan.ts";
import type { Task } from "./task.ts";
import { isObject, type Keyed } from "./values.ts";

/** The callees that have turned out to be `Egg` in some function. */
const aliases = new Set<string>();

/** What the next trial call evaluates. */
interface Trial {
  readonly slots: Slot[];
  readonly suspects: Slot[];
  /** The next key. A getter on it ends the trial before the body can start. */
  readonly stop: Slot | undefined;
}

function trialOf(task: Task): Trial {
  const slots = task.plan.slots.slice(task.cursor);
  const stopAt = slots.findIndex(({ key, position }, index) =>
    index > 0 && key !== undefined && isObject(task.args?.[position])
  );
  const [stop] = stopAt < 0 ? [] : slots.splice(stopAt);
  const suspects = slots.filter((slot) => task.needsEgg(slot));
  return { slots, suspects, stop };
}

function calleeOf(slot: Slot): string {
  return slot.binding!.call!.callee;
}

function replan(task: Task, callees: string[], isSure: boolean): void {
  task.recipe.plan = task.plan = planFromSignature(
    task.plan.signature!,
    (callee) => callees.includes(callee),
    isSure,
  );
}

function acquit(task: Task, innocent: Slot[]): void {
  const cleared = innocent.map(calleeOf);
  const callees = task.plan.slots.filter(({ role }) => role === "egg")
    .map(calleeOf);
  replan(task, callees.filter((callee) => !cleared.includes(callee)), false);
}

function hasEggs(task: Task): boolean {
  return task.links().some((link) => link.isDefault);
}

/**
 * Readies a provider for a trial that may run its body. Returns false if the
 * plan changed instead.
 */
export function prepareTrial(task: Task, context: Context): boolean {
  const { slots, suspects, stop } = trialOf(task);
  // A name in the context must displace a plain default, but never an egg. With
  // no key to stop at there is one try, so the callee's looks have to decide.
  const contested = suspects.filter((slot) => context.wouldFill(task, slot));
  const innocent = contested.filter((slot) => !looksLikeEgg(calleeOf(slot)));
  if (innocent.length && !stop && !hasEggs(task)) {
    acquit(task, innocent);
    return false;
  }
  task.withheld ??= contested[0];
  for (const slot of slots) if (slot.role !== "egg") context.fill(task, slot);
  return true;
}

/** Known as an alias, or minified, or capitalised like `Depends`. */
function looksLikeEgg(callee: string): boolean {
  return aliases.has(callee) ||
    /(?:^|\.)(?:[\w$]{1,2}|[A-Z][\w$]*)$|\]$/.test(callee);
}

export function runTrial(task: Task): unknown {
  const { stop } = trialOf(task);
  const args = task.args?.slice();
  if (stop) {
    args![stop.position] = Object.create(args![stop.position] as Keyed, {
      [stop.key!]: { get: () => suspend() },
    });
  }
  return invoke(task, isCalledByTask, args);
}

/**
 * If no suspect is an egg, the body runs, and it may call a helper that lacks
 * `hatchEggs`. Only the stack can tell that helper's `Egg(…)` from one of ours.
 */
function isCalledByTask(task: Task, egg: object): boolean {
  const [fromEgg, fromTask] = [egg, task.recipe.author].map((fn) => {
    const trace: { stack?: unknown } = {};
    (Error as { captureStackTrace?(trace: object, above: object): void })
      .captureStackTrace?.(trace, fn);
    return `${trace.stack}`.split("\n");
  });
  return !fromEgg[2] || fromEgg[2] === fromTask[1];
}

/**
 * Learns from a suspended trial. Returns true if the egg that it asked for is
 * to be hatched although its slot remains unknown.
 */
export function learn(task: Task, { request }: Suspension): boolean {
  // Once an egg is hatched, the values go by order and the plan has to stay.
  if (hasEggs(task)) {
    if (!request) task.cursor++;
    return !!request;
  }
  const { suspects } = trialOf(task);
  if (request) {
    // `Depends(getDb)` was given a function that is called getDb.
    const name = nameOf(request.subject);
    const named = suspects.filter(({ binding }) =>
      name.length > 2 && binding!.call!.subject === name
    );
    const callees = [...new Set((named[0] ? named : suspects).map(calleeOf))];
    if (callees.length > 1) return true;
    aliases.add(callees[0]);
    replan(task, callees, true);
  } else acquit(task, suspects);
  task.rewind();
  return false;
}

/** Learns from a function that ran although it still had suspects. */
export function conclude(task: Task): void {
  const { withheld, plan } = task;
  if (!plan.isGuess) {
    throw task.fault(
      "invalid",
      "a default calls something named Egg that is not this library's. Rename it.",
    );
  }
  if (!hasEggs(task)) acquit(task, trialOf(task).suspects);
  if (withheld) {
    throw task.fault(
      "invalid",
      `in minified or aliased code, the call in the default of "${
        withheld.binding!.name
      }" cannot be told from an egg, and the context may hold its value. Move that call out of the parameter list.`,
    );
  }
}

/**
 * Finds the eggs of a function that does not spell `Egg` out, because it was
 * minified or imports it under another name. Every default that is a call is
 * then a suspect, and a trial call shows which callee is `Egg`.
 */
import {
  type Callers,
  findCallers,
  isAlias,
  noteAlias,
  wasAbandoned,
} from "./caller.ts";
import type { Context } from "./context.ts";
import { type Probe, suspend, type Suspension, unhatched } from "./frame.ts";
import { planFromSignature, type Slot } from "./plan.ts";
import type { Task } from "./task.ts";
import type { Keyed } from "./values.ts";

/** A call of a function that has not been told its eggs from its other calls. */
export interface Trial extends Probe {
  /** The defaults that it evaluates and that may be eggs. */
  readonly suspects: Slot[];
  /** Those of them that may have made the request. */
  callers?: Callers;
}

function calleeOf(slot: Slot): string {
  return slot.binding!.call!.callee;
}

/** Gives the task a better plan, to be filled from the start. */
function replan(task: Task, callees: string[], isSure: boolean): undefined {
  task.plan = planFromSignature(
    task.plan.signature!,
    (callee) => callees.includes(callee),
    isSure,
  );
  task.inputs = [];
  task.cursor = 0;
  task.withheld = undefined;
}

function calleesBesides(task: Task, innocent: Slot[]): string[] {
  const cleared = innocent.map(calleeOf);
  return task.plan.slots.filter(({ role }) => role === "egg").map(calleeOf)
    .filter((callee) => !cleared.includes(callee));
}

function acquit(task: Task, innocent: Slot[]): undefined {
  replan(task, calleesBesides(task, innocent), false);
  task.recipe.plan = task.plan;
}

/** Gives the next trial, or nothing if a guess has changed the task's plan. */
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
  // A name in the context must displace a plain default, but never an egg.
  const contested = task.link
    ? suspects.filter((slot) => context.wouldFill(task, slot))
    : [];
  // A generator's body waits for `next()`, so its trial can be thrown away.
  const isDry = task.recipe.yields && contested.length > 0;
  const canReachBody = !stop && !isDry;

  if (task.link) {
    // If the body may run there is one try, so the callee's looks decide.
    const innocent = contested.filter((slot) => !looksLikeEgg(calleeOf(slot)));
    if (innocent[0] && canReachBody && !task.links[0]) {
      // It is only a guess, so other calls still put these suspects on trial.
      context.assumptions.push(noneIsAlias(innocent));
      return replan(task, calleesBesides(task, innocent), false);
    }
    task.withheld ??= contested[0];
    for (const slot of slots) if (slot.role !== "egg") context.fill(task, slot);
  }
  return {
    suspects,
    ready: task.links.length,
    isDry,
    admits(subject): boolean {
      this.callers = findCallers(task, suspects, subject, canReachBody);
      return !!this.callers;
    },
    adapt: stop && ((args) =>
      args.with(
        stop.position,
        Object.create(args[stop.position] as Keyed, {
          [stop.key!]: { get: suspend },
        }),
      )),
  };
}

/** Made here, as a closure in a trial would keep that call's values alive. */
function noneIsAlias(slots: Slot[]): () => boolean {
  return () => !slots.some((slot) => isAlias(calleeOf(slot)));
}

/** Known as an alias, or minified, or named like `Depends` or `inject`. */
function looksLikeEgg(callee: string): boolean {
  return isAlias(callee) ||
    /(?:^|\.)(?:[\w$]{1,2}|[A-Z][\w$]*)$|\]$/.test(callee) ||
    /^(?:use|dep)$|egg|depend|inject|(?:Egg|Depends|Inject)$/.test(callee);
}

/**
 * Learns from a suspended trial. Returns true if the egg that it asked for is
 * to be hatched although its slot remains unknown.
 */
export function learn(
  task: Task,
  { suspects, callers }: Trial,
  suspension: Suspension,
  outcome: unknown,
): boolean | undefined {
  const { request } = suspension;
  if (request && !wasAbandoned(task, outcome, suspension)) {
    throw unhatched(request[0], task);
  }
  // Once an egg is hatched, the values go by order and the plan has to stay.
  const isSettled = !!task.links[0];
  if (!request) {
    if (isSettled) task.cursor++;
    else acquit(task, suspects);
    return;
  }
  const callees = callers!.slots.map(calleeOf);
  if (new Set(callees).size > 1) return true;
  noteAlias(callees[0], callers!.file);
  if (isSettled) return true;
  replan(task, callees, true);
  task.recipe.plan = task.plan;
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

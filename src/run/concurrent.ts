/**
 * Picks the next step when several things may be opening. A concurrent call goes
 * on past a provider that has to wait, and comes back to it.
 */
import type { Node, Step } from "../compile/mod.ts";
import type { Call, Company, Opening } from "./call.ts";
import { Bell, TRY_AGAIN } from "./company.ts";
import { resume } from "./open.ts";
import { failStep } from "./stale.ts";

export function companyOf(call: Call): Company {
  call.isPlain = false;
  call.company ??= {
    bell: new Bell(),
    queue: undefined,
    attempts: undefined,
    home: undefined,
  };
  return call.company;
}

/** Lets a provider go on opening while its call does something else. */
export async function openInBackground(
  call: Call,
  first: Opening,
): Promise<void> {
  const company = companyOf(call);
  company.queue ??= {
    running: new Set(),
    blocked: new Map(),
    released: [],
    parked: [],
  };
  const { running, parked } = company.queue;
  const { step } = first;
  running.add(step.node);
  try {
    let opening: Opening | undefined = first;
    while (opening?.promise) {
      opening = resume(call, opening, await opening.promise);
    }
    if (opening) parked.push(opening);
  } catch (error) {
    failStep(call, step, error);
  }
  running.delete(step.node);
  company.bell.ring();
}

/** A step that has all its inputs, if there is one. */
export function takeReadyStep(call: Call): Step | undefined {
  const { queue } = call.company!;
  for (;;) {
    const released = queue?.released.shift();
    const step = released ?? call.plan.steps[call.taken]!;
    const lacking = findLacking(call, step);
    if (lacking && !(queue && canBeLeftBehind(step))) return undefined;

    if (!released) call.taken++;
    if (!lacking) return step;
    const others = queue!.blocked.get(lacking);
    if (others) others.push(step);
    else queue!.blocked.set(lacking, [step]);
  }
}

function canBeLeftBehind({ kind, node }: Step): boolean {
  return (kind === "open" || kind === "conclude") && node.parent !== undefined;
}

/** An input that has no value yet. It throws if there will never be one. */
function findLacking(
  { values, company }: Call,
  { needs }: Step,
): Node | undefined {
  let at = needs.length - 1;
  while (at >= 0 && needs[at]!.index in values) at--;
  const lacking = at < 0 ? undefined : needs[at]!;
  if (lacking === undefined || company!.attempts === undefined) return lacking;

  const { attempts, home } = company!;
  const { failures } = attempts!;
  if (failures.get(lacking) === TRY_AGAIN) return undefined;
  if (failures.has(lacking)) throw failures.get(lacking);
  if (home?.cleanup.hasFailed) throw home.cleanup.error;
  return lacking;
}

/** The first `around`, unless an earlier provider may still turn out to be one. */
export function takeParked({ queue, attempts }: Company): Opening | undefined {
  const { parked, running } = queue!;
  if (parked.length === 0) return undefined;
  parked.sort((one, other) => one.step.node.index - other.step.node.index);
  const { index } = parked[0]!.step.node;
  const isFirst = [...running].every((node) => node.index > index);
  // That provider may be waiting for this one, through a lazy egg.
  return isFirst || attempts?.count ? parked.shift() : undefined;
}

/**
 * Finds the eggs of a function that does not spell `Egg` out, because it was
 * minified or imports it under another name. Every default that is a call is
 * then a suspect, and a trial call shows which callee is `Egg`. The trial has
 * real arguments, because it is the real call if no suspect is an egg.
 */
import { ignore, type Keyed } from "../../values.ts";
import { declare } from "../declaration.ts";
import { inputsOfSignature } from "../parameters.ts";
import type { Answer, Parameter, Recipe } from "../recipe.ts";
import { keep } from "../recipes.ts";
import { findLoophole } from "../strict.ts";
import { interrupt, invoke, type Supply, type Target } from "../supply.ts";
import { unhatched } from "../unhatched.ts";
import {
  type Callers,
  findCallers,
  isAlias,
  noteAlias,
  wasAbandoned,
} from "./caller.ts";

/** Where a function stands in its call. */
export interface Situation {
  /** A provider is filled by name, and the hatched function by its caller. */
  readonly isProvider: boolean;
  readonly isStrict: boolean;
  /** It has been given an egg, so values go by order and its recipe must stay. */
  isSettled(): boolean;
  /** The one that gave it its last egg. */
  readonly lastTrial: Trial | undefined;
  needsEgg(parameter: Parameter): boolean;
  /** Whether a name would take the parameter's place, were it no egg. */
  wouldFill(parameter: Parameter): boolean;
  hasObject(position: number): boolean;
}

export interface Trial {
  /** The defaults that it evaluates and that may be eggs. */
  readonly suspects: readonly Parameter[];
  /** The names that the function may get to. */
  readonly ahead: readonly Parameter[];
  /** The next key, whose getter ends the trial before the body can start. */
  readonly stop: Parameter | undefined;
  /** The body waits for `next()`, so the trial's result can be thrown away. */
  readonly isDry: boolean;
  readonly isSettled: boolean;
  /** A suspect that was denied a name's value, on the guess that it is an egg. */
  readonly withheld: Parameter | undefined;
}

/** A guess at a function's eggs, for as long as `holds()`. */
export interface Revision {
  readonly revised: Recipe;
  holds(): boolean;
}

function calleeOf({ binding }: Parameter): string {
  return binding!.call!.callee;
}

/** Known as an alias, or minified, or named like `Depends` or `inject`. */
function looksLikeEgg(callee: string): boolean {
  return isAlias(callee) ||
    /(?:^|\.)(?:[\w$]{1,2}|[A-Z][\w$]*)$|\]$/.test(callee) ||
    /^(?:use|dep)$|egg|depend|inject|(?:Egg|Depends|Inject)$/.test(callee);
}

function revise(recipe: Recipe, callees: string[], isCertain: boolean): Recipe {
  const isEgg = (callee: string): boolean => callees.includes(callee);
  const inputs = inputsOfSignature(recipe.signature!, { isEgg, isCertain });
  return { ...recipe, ...inputs };
}

function acquit(recipe: Recipe, innocent: readonly Parameter[]): Recipe {
  const cleared = innocent.map(calleeOf);
  const others = recipe.parameters.filter(({ role }) => role === "egg")
    .map(calleeOf)
    .filter((callee) => !cleared.includes(callee));
  return revise(recipe, others, false);
}

export function prepareTrial(
  recipe: Recipe,
  first: Parameter,
  situation: Situation,
): Trial | Revision {
  const { isProvider, isStrict } = situation;
  const isSettled = situation.isSettled();
  const from = recipe.parameters.indexOf(first);
  const stop = recipe.parameters.slice(from + 1).find(({ key, position }) =>
    key !== undefined && situation.hasObject(position)
  );
  const to = stop && recipe.parameters.indexOf(stop);
  const reached = recipe.parameters.slice(from, to);
  // A name must displace a plain default, but never an egg.
  const contested = reached.filter((parameter) =>
    isProvider && parameter.role === "egg" && situation.wouldFill(parameter)
  );
  const isDry = recipe.gives === "generator" && contested.length > 0;

  // If the body may run there is one try, so the callee's looks decide. A
  // strict call takes no such chance.
  const innocent = contested.filter((each) => !looksLikeEgg(calleeOf(each)));
  if (innocent.length > 0 && !stop && !isDry && !isSettled && !isStrict) {
    return { revised: acquit(recipe, innocent), holds: noAliasIn(innocent) };
  }
  return {
    suspects: reached.filter(situation.needsEgg),
    ahead: isProvider ? reached.filter(({ role }) => role !== "egg") : [],
    stop,
    isDry,
    isSettled,
    withheld: situation.lastTrial?.withheld ?? contested[0],
  };
}

/** Made here, as a closure in `prepareTrial` would keep that call alive. */
function noAliasIn(parameters: Parameter[]): () => boolean {
  return () => !parameters.some((parameter) => isAlias(calleeOf(parameter)));
}

/** Calls the function, and learns from what it asks for. */
export function holdTrial(
  recipe: Recipe,
  trial: Trial,
  supply: Supply,
  target: Target,
  receiver: unknown,
  args: unknown[] | undefined,
): Answer | undefined {
  const { suspects, stop, isDry, isSettled } = trial;
  let callers: Callers | undefined;
  let outcome: unknown;
  supply.onRequest = (request) => {
    callers = findCallers(recipe, suspects, request.subject, !stop && !isDry);
    if (!callers) throw unhatched(request.subject, target.site);
    interrupt({ request });
  };
  try {
    outcome = invoke(supply, target, receiver, stop ? trap(args!, stop) : args);
  } finally {
    supply.onRequest = undefined;
  }
  const { interruption } = supply;
  if (!interruption && !isDry) return { kind: "ran", outcome };
  ignore(outcome);
  if (interruption?.stale) return;

  const request = interruption?.request;
  if (!request) {
    return isSettled
      ? { kind: "default", flaw: explainWithheld(trial) }
      : { kind: "revised", recipe: keep(acquit(recipe, suspects)) };
  }
  if (!wasAbandoned(recipe, outcome, interruption)) {
    throw unhatched(request.subject, target.site);
  }
  const callees = [...new Set(callers!.parameters.map(calleeOf))];
  if (callees.length === 1) {
    noteAlias(callees[0]!, callers!.file);
    if (!isSettled) {
      return { kind: "revised", recipe: keep(revise(recipe, callees, true)) };
    }
  }
  // Which default asked remains unknown, but the eggs come in the right order.
  const egg = declare(request.subject, request.flags, target.site);
  return { kind: "egg", egg };
}

/** The arguments, with a getter that interrupts the function at a key. */
function trap(args: unknown[], { position, key }: Parameter): unknown[] {
  const getter = { [key!]: { get: interrupt } };
  return args.with(position, Object.create(args[position] as Keyed, getter));
}

function explainWithheld({ withheld }: Trial): string | undefined {
  const name = withheld?.binding?.name;
  return withheld &&
    `the default of "${name}" cannot be told from an egg, in a strict call or minified code. Move that call into the body.`;
}

/** Learns from a trial in which the function ran, and says what is wrong. */
export function concludeTrial(
  recipe: Recipe,
  trial: Trial,
): string | undefined {
  if (trial.withheld) return explainWithheld(trial);
  const acquitted = acquit(recipe, trial.suspects);
  if (!trial.isSettled) keep(acquitted);
  return recipe.terms?.isStrict ? findLoophole(acquitted) : undefined;
}

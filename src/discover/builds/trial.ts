/**
 * Finds the eggs of a function that does not spell `Egg` out, because it was
 * minified or imports it under another name. Every default that is a call is
 * then a candidate, and a trial call shows which callee is `Egg`. The trial has
 * real arguments, because it turns into the real call if no candidate is an
 * egg.
 */
import { ignore } from "../../promises.ts";
import type { Keyed } from "../../values.ts";
import { declare } from "../declaration.ts";
import { parametersOf } from "../parameters.ts";
import {
  type Answer,
  eggsOf,
  type FunctionInfo,
  type Parameter,
} from "../info.ts";
import { register } from "../registry.ts";
import { findStrictViolation } from "../strict.ts";
import { type Injection, type Injector, interrupt, invoke } from "../inject.ts";
import { unhatched } from "../unhatched.ts";
import {
  findCallers,
  isAlias,
  noteAlias,
  wasInterrupted,
} from "./call_site.ts";

/** What the compiler knows about the function that is to be tried. */
export interface TrialFacts {
  /** A provider is filled by name, and the hatched function by its caller. */
  readonly isProvider: boolean;
  readonly isStrict: boolean;
  /**
   * One of its eggs is open already, so its list of eggs must not change now.
   */
  hasEggAlready(): boolean;
  /** The trial that found its previous egg. */
  readonly lastTrial: Trial | undefined;
  /** Whether the egg has to be opened, as the caller has not replaced it. */
  needsEgg(parameter: Parameter): boolean;
  /** Whether there is a value of the parameter's name, in case it is no egg. */
  wouldFill(parameter: Parameter): boolean;
  /** Whether an object is passed in this position. */
  hasObject(position: number): boolean;
}

export interface Trial {
  /** The defaults that it evaluates and that may be eggs. */
  readonly candidates: readonly Parameter[];
  /**
   * The later parameters to fill by name first, as the function may get to
   * them.
   */
  readonly laterNames: readonly Parameter[];
  /** The next key. A getter on it ends the trial before the body can start. */
  readonly stopKey: Parameter | undefined;
  /**
   * The function is a generator, whose body does not start if it is thrown
   * away.
   */
  readonly isDiscarded: boolean;
  readonly hasEggAlready: boolean;
  /** A candidate that was not given its name's value, in case it is an egg. */
  readonly unfilled: Parameter | undefined;
}

/** A new guess at a function's eggs, which is good for as long as `holds()`. */
export interface Revision {
  readonly revised: FunctionInfo;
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

function revise(
  info: FunctionInfo,
  callees: string[],
  isCertain: boolean,
): FunctionInfo {
  const isEgg = (callee: string): boolean => callees.includes(callee);
  const list = parametersOf(info.signature!, { isEgg, isCertain });
  return { ...info, ...list };
}

/** The function as it is if these defaults are no eggs. */
function ruleOut(
  info: FunctionInfo,
  ordinary: readonly Parameter[],
): FunctionInfo {
  const ruledOut = ordinary.map(calleeOf);
  const others = eggsOf(info)
    .map(calleeOf)
    .filter((callee) => !ruledOut.includes(callee));
  return revise(info, others, false);
}

export function prepareTrial(
  info: FunctionInfo,
  first: Parameter,
  facts: TrialFacts,
): Trial | Revision {
  const { isProvider, isStrict } = facts;
  const hasEggAlready = facts.hasEggAlready();
  const from = info.parameters.indexOf(first);
  const stopKey = info.parameters.slice(from + 1).find(({ key, position }) =>
    key !== undefined && facts.hasObject(position)
  );
  const to = stopKey && info.parameters.indexOf(stopKey);
  const reached = info.parameters.slice(from, to);
  // A value by name has to replace an ordinary default, but never an egg.
  const withValue = reached.filter((parameter) =>
    isProvider && parameter.role === "egg" && facts.wouldFill(parameter)
  );
  const isDiscarded = info.returns === "generator" && withValue.length > 0;

  // A trial that may run the body cannot be repeated with other arguments, so
  // the callee's name has to decide. A strict call does not guess.
  const ordinary = withValue.filter((each) => !looksLikeEgg(calleeOf(each)));
  if (
    ordinary.length > 0 && !stopKey && !isDiscarded && !hasEggAlready &&
    !isStrict
  ) {
    return { revised: ruleOut(info, ordinary), holds: noAliasIn(ordinary) };
  }
  return {
    candidates: reached.filter(facts.needsEgg),
    laterNames: isProvider ? reached.filter(({ role }) => role !== "egg") : [],
    stopKey,
    isDiscarded,
    hasEggAlready,
    unfilled: facts.lastTrial?.unfilled ?? withValue[0],
  };
}

/** Made here, as a closure in `prepareTrial` would keep that call alive. */
function noAliasIn(parameters: Parameter[]): () => boolean {
  return () => !parameters.some((parameter) => isAlias(calleeOf(parameter)));
}

/** Calls the function, and learns from which of its defaults reaches `Egg`. */
export function runTrial(
  info: FunctionInfo,
  trial: Trial,
  injector: Injector,
  injection: Injection,
  receiver: unknown,
  args: unknown[],
): Answer | undefined {
  const { candidates, stopKey, isDiscarded, hasEggAlready } = trial;
  let callers: ReturnType<typeof findCallers>;
  function onExtraEgg(argument: unknown): void {
    callers = findCallers(info, candidates, argument, !stopKey && !isDiscarded);
    if (!callers) throw unhatched(argument, injection.node);
  }
  const passed = stopKey ? stoppingAt(args, stopKey) : args;
  const outcome = invoke(injector, injection, receiver, passed, onExtraEgg);
  const { interruption } = injector;
  if (!interruption && !isDiscarded) return { kind: "ran", outcome };
  ignore(outcome);
  if (interruption?.reassigned) return;

  const extra = interruption?.extra;
  if (!extra) {
    return hasEggAlready
      ? { kind: "default", problem: explainUnfilled(trial) }
      : { kind: "revised", info: register(ruleOut(info, candidates)) };
  }
  if (!wasInterrupted(info, outcome, interruption)) {
    throw unhatched(extra.argument, injection.node);
  }
  const callees = [...new Set(callers!.parameters.map(calleeOf))];
  if (callees.length === 1) {
    noteAlias(callees[0]!, callers!.file);
    if (!hasEggAlready) {
      return { kind: "revised", info: register(revise(info, callees, true)) };
    }
  }
  // It is still unknown which default called `Egg`, but the eggs come in the
  // right order.
  const egg = declare(extra.argument, extra.flags, injection.node);
  return { kind: "egg", egg };
}

/** The arguments, with a getter that interrupts the function at a key. */
function stoppingAt(args: unknown[], { position, key }: Parameter): unknown[] {
  const getter = { [key!]: { get: interrupt } };
  return args.with(position, Object.create(args[position] as Keyed, getter));
}

function explainUnfilled({ unfilled }: Trial): string | undefined {
  const name = unfilled?.binding?.name;
  return unfilled &&
    `the default of "${name}" cannot be told from an egg, in a strict call or minified code. Move that call into the body.`;
}

/**
 * Learns from a trial that ran the body. Returns what is wrong, if anything is.
 */
export function concludeTrial(
  info: FunctionInfo,
  trial: Trial,
): string | undefined {
  if (trial.unfilled) return explainUnfilled(trial);
  const revised = ruleOut(info, trial.candidates);
  if (!trial.hasEggAlready) register(revised);
  return info.options?.strict ? findStrictViolation(revised) : undefined;
}

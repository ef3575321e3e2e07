/**
 * An egg that is not fixed, like `Egg(this.source)` or
 * `Egg(requireRole(role))`, may have another provider in each call. So a call
 * asks the function for it.
 */
import {
  concludeTrial,
  prepareTrial,
  type Revision,
  runTrial,
  type Trial,
  type TrialFacts,
} from "./builds/trial.ts";
import { declare } from "./declaration.ts";
import type { Answer, FunctionInfo, Parameter } from "./info.ts";
import { type Injection, type Injector, invoke } from "./inject.ts";
import { followsCode, isProbeable, probe } from "./probe.ts";

/** Which egg does this parameter have? */
export interface Question {
  readonly info: FunctionInfo;
  readonly parameter: Parameter;
  /** A probe can answer it, so it needs none of the call's values. */
  readonly isProbed?: boolean;
  /**
   * Set if `Egg` has another name, so that the default may be no egg at all.
   */
  readonly trial?: Trial;
}

/**
 * The question for a parameter, unless the function's eggs are guessed anew.
 */
export function createQuestion(
  info: FunctionInfo,
  parameter: Parameter,
  facts: TrialFacts,
): Question | Revision {
  if (!info.isCertain) {
    const trial = prepareTrial(info, parameter, facts);
    return "revised" in trial ? trial : { info, parameter, trial };
  }
  // To give a constructor a `this`, a probe would have to run the class's
  // fields.
  const hasThis = info.returns !== "instance";
  return {
    info,
    parameter,
    isProbed: !followsCode(info, parameter) &&
      isProbeable(info, parameter, hasThis),
  };
}

/**
 * Answers with a probe, or else by calling the function as far as the egg.
 * There is no answer if an earlier egg's variable turns out to be reassigned.
 */
export function ask(
  question: Question,
  injector: Injector,
  injection: Injection,
  receiver: unknown,
  args: unknown[],
): Answer | undefined {
  const { info, parameter, isProbed, trial } = question;
  if (trial) {
    return runTrial(info, trial, injector, injection, receiver, args);
  }

  let found = isProbed ? probe(info, parameter, receiver) : undefined;
  if (!found) {
    const outcome = invoke(injector, injection, receiver, args, () => {});
    if (!injector.interruption) return { kind: "ran", outcome };
    found = injector.interruption.extra;
  }
  if (!found) return undefined;

  const egg = declare(found.argument, found.flags, injection.node);
  const isNowFixed = parameter.isVariable && !parameter.fixed;
  if (isNowFixed) parameter.fixed = { egg, argument: found.argument };
  return { kind: "egg", egg, isNowFixed };
}

/**
 * Learns from a function that ran its body although it was only being asked.
 * Returns what is wrong with the function, if anything is.
 */
export function conclude({ info, trial }: Question): string | undefined {
  return trial
    ? concludeTrial(info, trial)
    : "a default calls some other function named Egg. Rename it.";
}

/** An egg that is not fixed is asked for when a call gets to it. */
import { ignore, isObject, type Keyed } from "../values.ts";
import { declare } from "./declaration.ts";
import {
  concludeTrial,
  holdTrial,
  prepareTrial,
  type Revision,
  type Situation,
  type Trial,
} from "./minified/trial.ts";
import { isReadable, probe } from "./probe.ts";
import type { Answer, Parameter, Recipe } from "./recipe.ts";
import {
  interrupt,
  invoke,
  type Request,
  type Supply,
  type Target,
} from "./supply.ts";

/** Which egg does this parameter ask for? */
export interface Question {
  readonly recipe: Recipe;
  readonly parameter: Parameter;
  /** Set if the egg is these members of `this`, which need no call to be read. */
  readonly members: readonly string[] | undefined;
  /** A probe can answer it, so it needs none of the call's values. */
  readonly isProbed: boolean;
  /** Later parameters to fill first, because asking may run the function. */
  readonly ahead: readonly Parameter[];
  readonly trial: Trial | undefined;
}

/** The question for a parameter, unless its function has to be seen otherwise. */
export function pose(
  recipe: Recipe,
  parameter: Parameter,
  situation: Situation,
): Question | Revision {
  const question: Question = {
    recipe,
    parameter,
    members: undefined,
    isProbed: false,
    ahead: [],
    trial: undefined,
  };
  if (!recipe.isCertain) {
    const trial = prepareTrial(recipe, parameter, situation);
    if ("revised" in trial) return trial;
    return { ...question, ahead: trial.ahead, trial };
  }
  // An earlier default that runs code may change the egg, or throw.
  const { parameters } = recipe;
  const followsCode = parameters.slice(0, parameters.indexOf(parameter))
    .some(({ role, binding }) => role !== "egg" && binding?.runsCode);
  if (followsCode) return question;
  return {
    ...question,
    members: findMembers(recipe, parameter),
    isProbed: isReadable(recipe, parameter),
  };
}

function findMembers(
  { signature, fn, author, isCalledOnCall }: Recipe,
  parameter: Parameter,
): string[] | undefined {
  const { path, options } = parameter.binding!.call!;
  const hasOwnThis = !signature!.isArrow && fn === author && !isCalledOnCall;
  const isMember = path?.[0] === "this" && options && hasOwnThis;
  return isMember ? path.slice(1) : undefined;
}

/** Answers without calling the function, if the egg is a member of `this`. */
export function readMember(
  { members, parameter }: Question,
  { site }: Target,
  receiver: unknown,
): Answer | undefined {
  if (members === undefined || !isObject(receiver)) return;
  let subject: unknown = receiver;
  for (const member of members) subject = (subject as Keyed)[member];
  const { options } = parameter.binding!.call!;
  const flags = Object.keys(options!).length > 0 ? options : undefined;
  return { kind: "egg", egg: declare(subject, flags, site) };
}

/** Answers with a probe, unless the default throws. */
export function readVariable(
  { recipe, parameter, isProbed }: Question,
  target: Target,
): Answer | undefined {
  const request = isProbed ? probe(recipe, [parameter])[0] : undefined;
  return request && answerTo(request, parameter, target);
}

/**
 * Calls the function as far as the egg. It gives no answer if it finds an
 * earlier egg to be stale, which `supply.interruption` then says.
 */
export function ask(
  { recipe, parameter, trial }: Question,
  supply: Supply,
  target: Target,
  receiver: unknown,
  args: unknown[] | undefined,
): Answer | undefined {
  if (trial) return holdTrial(recipe, trial, supply, target, receiver, args);

  let outcome: unknown;
  supply.onRequest = (request) => interrupt({ request });
  try {
    outcome = invoke(supply, target, receiver, args);
  } finally {
    supply.onRequest = undefined;
  }
  if (!supply.interruption) return { kind: "ran", outcome };
  // An async function turns the interruption into a rejection.
  ignore(outcome);

  const { request } = supply.interruption;
  return request && answerTo(request, parameter, target);
}

function answerTo(
  request: Request,
  parameter: Parameter,
  { site }: Target,
): Answer {
  const egg = declare(request.subject, request.flags, site);
  const isNowFixed = parameter.isFixed && !parameter.fixed;
  if (isNowFixed) parameter.fixed = { egg, subject: request.subject };
  return { kind: "egg", egg, isNowFixed };
}

/**
 * Learns from a function that ran to its end although it was only being asked.
 * Returns what is wrong with it, if anything is.
 */
export function conclude({ recipe, trial }: Question): string | undefined {
  return trial
    ? concludeTrial(recipe, trial)
    : "a default calls some other function named Egg. Rename it.";
}

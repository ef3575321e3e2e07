/**
 * The steps for an egg whose provider may differ from call to call, such as
 * `Egg(this.source)`. The call asks the function for it, and goes on with the
 * plan that follows from the answer.
 */
import {
  type AskStep,
  faultAt,
  Graph,
  type OpenStep,
  type Plan,
} from "../../compile/mod.ts";
import {
  type Answer,
  ask,
  conclude,
  type Declaration,
  isKnown,
} from "../../discover/mod.ts";
import { listIn } from "../../list.ts";
import type { Call, Opening } from "../call.ts";
import { argumentsOf, receiverOf, takeResult } from "../open.ts";
import {
  compileNext,
  forgetPlans,
  keepPlan,
  startCompiler,
  useIfFits,
} from "../plans.ts";
import { undoIfReassigned } from "./reassignment.ts";

export function askForEgg(call: Call, step: AskStep): Opening | undefined {
  const { question, invocation, node } = step;
  const answer = ask(
    question,
    call,
    invocation,
    receiverOf(call, node),
    argumentsOf(call, invocation),
  );
  if (!answer) return undoIfReassigned(call);

  const hasLearned = answer.kind === "revised" ||
    answer.kind === "egg" && answer.isNowFixed;
  if (hasLearned) forgetPlans(call.program);
  chooseNextPlan(call, step, answer);
  if (answer.kind !== "ran") return undefined;

  // The new plan starts with opening this function, whose result is here
  // already.
  const opening = call.step = call.plan.steps[call.taken++] as OpenStep;
  return call.hooks.open(
    call,
    opening,
    () => takeResult(call, opening, answer.outcome, false),
  );
}

function chooseNextPlan(call: Call, step: AskStep, answer: Answer): void {
  const plans = answer.kind === "egg" && !call.compiler?.graph.isShared
    ? listPlans(step, answer.egg)
    : [];
  if (!call.compiler) {
    const { size, checkpoints } = call.plan;
    for (const plan of plans) {
      if (useIfFits(call, plan)) return;
      call.values.length = size;
    }
    startCompiler(call, new Graph(size), checkpoints.at(-1)!.snapshot);
  }
  keepPlan(plans, compileNext(call, step, answer));
}

function listPlans(step: AskStep, egg: Declaration): Plan[] {
  const { provider, useCache, dispose, lazy, perCall } = egg;
  // A provider that is seen for the first time may never be seen again.
  if (!isKnown(provider)) return [];
  const byProvider = step.nextPlans ??= new WeakMap();
  if (!byProvider.has(provider)) byProvider.set(provider, new Map());
  return listIn(
    byProvider.get(provider)!,
    `${useCache}${dispose}${lazy}${perCall}`,
  );
}

/** Follows a function whose body ran although it was only being asked. */
export function concludeAsking(call: Call, { question, node }: AskStep): void {
  const problem = conclude(question);
  if (!question.trial?.hasEggAlready) forgetPlans(call.program);
  if (problem) throw faultAt(node, problem);
}

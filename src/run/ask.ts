/** The steps for an egg that is not known until the call gets to it. */
import type { AskStep, OpenStep } from "../compile/mod.ts";
import { ask, conclude, readMember } from "../discover/mod.ts";
import type { Call, Opening } from "./call.ts";
import { errorAt } from "./errors.ts";
import { argumentsFor, inSpan, receive, receiverFor } from "./open.ts";
import { extendPlan } from "./plans.ts";
import { forgetPlans } from "./program.ts";
import { noteInterruption } from "./stale.ts";

export function askForEgg(call: Call, step: AskStep): Opening | undefined {
  const { question, invocation } = step;
  const receiver = receiverFor(call, invocation);
  const answer = readMember(question, invocation, receiver) ??
    ask(question, call, invocation, receiver, argumentsFor(call, invocation));
  if (!answer) return noteInterruption(call);

  const hasLearned = answer.kind === "revised" ||
    answer.kind === "egg" && answer.isNowFixed;
  if (hasLearned) forgetPlans(call.program);
  extendPlan(call, step, answer);
  if (answer.kind !== "ran") return undefined;

  // The new plan starts with this function, whose result is here already.
  const opened = call.plan.steps[call.taken++] as OpenStep;
  call.step = opened;
  return receiveInSpan(call, opened, answer.outcome);
}

function receiveInSpan(
  call: Call,
  step: OpenStep,
  outcome: unknown,
): Opening | undefined {
  return inSpan(call, step, () => receive(call, step, outcome, false));
}

export function concludeAsking(call: Call, { question, node }: AskStep): void {
  const flaw = conclude(question);
  if (!question.trial?.isSettled) forgetPlans(call.program);
  if (flaw) throw errorAt(node, "invalid", flaw);
}

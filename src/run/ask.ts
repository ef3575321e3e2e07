/** The steps for an egg that is not known until the call gets to it. */
import { type AskStep, isPartOf, type OpenStep } from "../compile/mod.ts";
import {
  type Answer,
  ask,
  conclude,
  Declaration,
  findTemplate,
  readMember,
  readVariable,
} from "../discover/mod.ts";
import type { Callable } from "../values.ts";
import type { Call, Opening } from "./call.ts";
import { errorAt } from "./errors.ts";
import { argumentsFor, inSpan, receive, receiverFor } from "./open.ts";
import { extendPlan, templateOf } from "./plans.ts";
import { forgetPlans } from "./program.ts";
import { noteInterruption } from "./stale.ts";

/** Each provider is compared with all of them, so there must not be many. */
const MAX_CLOSURES = 16;

export function askForEgg(call: Call, step: AskStep): Opening | undefined {
  const { question, invocation } = step;
  const receiver = receiverFor(call, invocation);
  const answer = readMember(question, invocation, receiver) ??
    readVariable(question, invocation) ??
    ask(question, call, invocation, receiver, argumentsFor(call, invocation));
  if (!answer) return noteInterruption(call);

  const hasLearned = answer.kind === "revised" ||
    answer.kind === "egg" && answer.isNowFixed;
  if (hasLearned) forgetPlans(call.program);
  extendPlan(
    call,
    step,
    answer.kind === "egg" ? generalize(call, step, answer.egg) : answer,
  );
  if (answer.kind !== "ran") return undefined;

  // The new plan starts with this function, whose result is here already.
  const opened = call.plan.steps[call.taken++] as OpenStep;
  call.step = opened;
  return receiveInSpan(call, opened, answer.outcome);
}

/** Answers with a template in place of a new function, so that a plan may fit. */
function generalize(call: Call, step: AskStep, egg: Declaration): Answer {
  const { provider } = egg;
  let template = templateOf(call, provider);
  const mayShare = !call.detour?.isPrivate &&
    !isPartOf(call.overrides, provider);
  if (!template && mayShare && (call.closures?.size ?? 0) < MAX_CLOSURES) {
    template = findTemplate(step.templates, step.question.parameter, provider);
    if (template) {
      call.closures ??= new Map();
      call.closures.set(template, provider as Callable);
    }
  }
  return { kind: "egg", egg: template ? new Declaration(template, egg) : egg };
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

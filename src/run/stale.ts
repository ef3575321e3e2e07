/**
 * A sequential call opens a fixed egg on trust. If its variable has since been
 * given another provider, the call goes back to that egg, and compiles on from
 * there. That ends at the first lazy egg, so nothing else is ever opening.
 */
import {
  type Frame,
  framesTo,
  Graph,
  type Input,
  parameterOf,
  type Step,
  type Trust,
} from "../compile/mod.ts";
import { distrust, hasChanged } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import { ignore } from "../values.ts";
import { type Call, detourOf, store } from "./call.ts";
import { fail } from "./cleanup.ts";
import { compileNext, createCompiler, nextCheckpoint } from "./plans.ts";
import { forgetPlans } from "./program.ts";

/** Takes a step's error, unless the step should never have been taken. */
export function failStep(
  call: Call,
  step: Step | undefined,
  error: unknown,
): void {
  const { cleanup } = call;
  if (step) {
    cleanup.tracing?.fail(step.node, error);
    cleanup.tracing?.end(step.node);
  }
  // A fault of wiring may come of any old provider, as it gave the names.
  const stale = step && call.canGoBack &&
    findStale(step.frame, step.kind === "fault");
  if (!stale) return fail(cleanup, error);
  try {
    goBack(call, stale);
  } catch (error) {
    fail(cleanup, error);
  }
}

/** Follows a function that was abandoned at a stale egg. */
export function noteInterruption(call: Call, outcome?: unknown): undefined {
  ignore(outcome);
  goBack(call, (call.interruption!.stale as Input).trust!);
}

/** Checks every egg that is still on trust. If one is stale, it goes back. */
export function confirmTrust(call: Call, last: Frame): boolean {
  if (!call.canGoBack) return true;
  const stale = findStale(last, true);
  if (stale) goBack(call, stale);
  else call.canGoBack = false;
  return !stale;
}

/** Looks at the eggs that lead to a frame, and maybe at those beside them too. */
function findStale(last: Frame, withSiblings: boolean): Trust | undefined {
  return framesTo(last)
    .flatMap((frame) => [frame, ...withSiblings ? itemsOf(frame.inputs) : []])
    .map(({ trust }) => trust)
    .find(isStale);
}

function isStale(trust: Trust | undefined): boolean {
  if (!trust) return false;
  const { frame } = trust.origin;
  return hasChanged(frame.recipe, parameterOf(frame)!, trust.subject);
}

function goBack(call: Call, { origin }: Trust): void {
  distrust(parameterOf(origin.frame)!);
  forgetPlans(call.program);

  const detour = detourOf(call);
  const { hatched } = nextCheckpoint(call).point;
  for (const { frame } of itemsOf(hatched, origin.hatched)) {
    if (frame && frame.node.index in call.values) detour.spares.push(frame);
  }
  detour.compiler = createCompiler(call, new Graph(call.plan.size), origin);
  detour.isPrivate = true;
  compileNext(call);
}

/** Gives a node the value of a spare one that did just what it would do. */
export function takeSpare(call: Call, frame: Frame): boolean {
  const { values } = call;
  const spares = call.detour?.spares;
  if (!spares?.length) return false;

  const describe = ({ node, inputs }: Frame): unknown[] => [
    node.egg.provider,
    ...itemsOf(inputs).flatMap(({ key, index }) => [key, values[index]]),
  ];
  const ours = describe(frame);
  const at = spares.map(describe).findIndex((theirs) =>
    theirs.length === ours.length &&
    theirs.every((part, at) => Object.is(part, ours[at]))
  );
  if (at < 0) return false;
  const [spare] = spares.splice(at, 1);
  store(call, frame.node, values[spare!.node.index]);
  return true;
}

/**
 * A fixed egg is opened on trust. If its variable has since been given another
 * provider, the call goes back to that egg, and compiles on from there.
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
import { type Call, detourOf, homeOf, store } from "./call.ts";
import { fail } from "./cleanup.ts";
import { errorAt } from "./errors.ts";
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
  const stale = step && homeOf(call) === call && findStale(step.frame);
  if (stale) noteStale(call, stale);
  else fail(cleanup, error);
}

function findStale(failed: Frame): Trust | undefined {
  return framesTo(failed).map(({ trust }) => trust).find((trust) => {
    if (!trust) return false;
    const { frame } = trust.origin;
    return hasChanged(frame.recipe, parameterOf(frame)!, trust.subject);
  });
}

/** Follows a function that was abandoned at a stale egg. */
export function noteInterruption(call: Call, outcome?: unknown): undefined {
  ignore(outcome);
  noteStale(call, (call.interruption!.stale as Input).trust!);
}

function noteStale(call: Call, trust: Trust): void {
  const detour = detourOf(call);
  distrust(parameterOf(trust.origin.frame)!);
  forgetPlans(call.program);
  if (!detour.stale || trust.order < detour.stale.order) detour.stale = trust;
}

/** Nothing may be opening any more. */
export function goBack(call: Call): void {
  const detour = call.detour!;
  const { origin } = detour.stale!;
  const { hatched } = nextCheckpoint(call).point;
  for (const { frame } of itemsOf(hatched, origin.hatched)) {
    if (frame && frame.node.index in call.values) detour.spares.push(frame);
  }

  const { attempts, queue, bell } = call.company ?? {};
  queue?.blocked.clear();
  const graph = attempts?.graph ?? new Graph(call.plan.size);
  const before = attempts ? detour.compiler!.begun : [];
  for (const { node } of before) graph.remove(node);
  detour.compiler = createCompiler(call, graph, origin);
  for (const { node } of before) {
    if (graph.entryOf(node)) continue;
    const reason = "its variable changed during the call. Use Egg.override.";
    attempts!.failures.set(node, errorAt(node, "invalid", reason));
  }
  bell?.ring();

  detour.isPrivate = true;
  detour.stale = undefined;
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

/**
 * `Egg(getDb)` names a variable, and a test may assign another provider to it.
 * Checking that ahead of each call would cost an exception for each function.
 * So a sequential call opens the provider that it knows, and `Egg(…)` notices
 * later if the variable has changed. The call then goes back to that egg, and
 * compiles on from there. A call assumes nothing after its first lazy egg, and
 * a concurrent call never does, so nothing else is opening when a call goes
 * back.
 */
import {
  type AssumedEgg,
  type Frame,
  framesTo,
  Graph,
  parameterOf,
} from "../../compile/mod.ts";
import { probe } from "../../discover/mod.ts";
import { itemsOf } from "../../list.ts";
import { addFeature, type Call, type Feature, store } from "../call.ts";
import {
  compileNext,
  forgetPlans,
  nextCheckpoint,
  startCompiler,
} from "../plans.ts";

/**
 * Plans the call again if `Egg(…)` has just interrupted a function because a
 * provider's variable was reassigned.
 */
export function undoIfReassigned(call: Call): undefined {
  const reassigned = call.interruption?.reassigned;
  if (reassigned) goBack(call, reassigned as AssumedEgg);
}

/**
 * An error does not count if it comes from a provider that has been replaced.
 */
export const reassignmentFeature: Feature = (inner) => ({
  onError(call, error, step): void {
    // A wiring error, such as a missing key, may come from any replaced
    // provider, because the plan was made from the old providers' parameters.
    const reassigned = step &&
      findReassigned(call, step.frame, step.kind === "fault");
    try {
      if (reassigned) return goBack(call, reassigned);
    } catch (thrown) {
      error = thrown;
    }
    inner.onError(call, error, step);
  },
});

/**
 * Checks all assumed eggs, for the last time. Returns false if it has gone
 * back.
 */
export function checkVariables(call: Call, frame: Frame): boolean {
  const reassigned = findReassigned(call, frame, true);
  if (reassigned) goBack(call, reassigned);
  else call.checksVariables = false;
  return !reassigned;
}

/**
 * Probes the eggs that lead to a frame, and on request the earlier ones beside
 * them.
 */
function findReassigned(
  call: Call,
  last: Frame,
  withSiblings: boolean,
): AssumedEgg | undefined {
  if (!call.checksVariables) return undefined;
  return framesTo(last)
    .flatMap((frame) => [frame, ...withSiblings ? itemsOf(frame.inputs) : []])
    .flatMap(({ assumed }): AssumedEgg | AssumedEgg[] => assumed ?? [])
    .find(({ argument, snapshot: { frame } }) => {
      const now = probe(frame.info, parameterOf(frame)!);
      return now && now.argument !== argument;
    });
}

function goBack(call: Call, { snapshot }: AssumedEgg): void {
  // From now on, every call asks for this egg.
  Object.assign(parameterOf(snapshot.frame)!, {
    isVariable: false,
    fixed: undefined,
  });
  forgetPlans(call.program);

  const opened = itemsOf(nextCheckpoint(call).snapshot.eggs, snapshot.eggs)
    .flatMap(({ frame }): Frame | Frame[] =>
      frame && frame.node.index in call.values ? frame : []
    );
  addFeature(call, reuseOf(opened));
  startCompiler(call, new Graph(call.plan.size), snapshot);
  compileNext(call);
}

/**
 * A provider that ran before the call went back need not run with the same
 * values again.
 */
function reuseOf(opened: Frame[]): Feature {
  return (inner) => ({
    takeStep(call, step) {
      const at = step.kind === "open"
        ? opened.findIndex((frame) => isSameRun(call, frame, step.frame))
        : -1;
      if (at < 0) return inner.takeStep(call, step);
      const [earlier] = opened.splice(at, 1);
      store(call, step.node, call.values[earlier!.node.index]);
      return undefined;
    },
  });
}

function isSameRun({ values }: Call, ...frames: [Frame, Frame]): boolean {
  const [one, other] = frames.map(({ node, inputs }) => [
    node.egg.provider,
    ...itemsOf(inputs).flatMap(({ key, index }) => [key, values[index]]),
  ]) as [unknown[], unknown[]];
  return one.length === other.length &&
    one.every((part, at) => Object.is(part, other[at]));
}

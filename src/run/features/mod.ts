/** Puts a call's hooks together: those of a plain call, then each feature's. */
import type { Step } from "../../compile/mod.ts";
import type { Options } from "../../discover/mod.ts";
import { rename } from "../../values.ts";
import { addFeature, type Call, type Hooks, type Opening } from "../call.ts";
import { fail } from "../cleanup.ts";
import { keepOpen } from "../dispose.ts";
import { open } from "../open.ts";
import { compileNext } from "../plans.ts";
import { enterAround } from "./around.ts";
import { askForEgg, concludeAsking } from "./ask.ts";
import { concurrentFeature } from "./concurrent.ts";
import { checkGuard } from "./guards.ts";
import { isSuccessFeature } from "./is_success.ts";
import { storeLazyEgg } from "./lazy.ts";
import {
  checkVariables,
  reassignmentFeature,
  undoIfReassigned,
} from "./reassignment.ts";
import { watchSignal } from "./signal.ts";
import { holdJoinedStream } from "./streams/joined.ts";
import { holdResult } from "./streams/result.ts";
import { syncFeature } from "./sync.ts";

const PLAIN: Omit<Hooks, "open"> = {
  nextStep: (call) => call.plan.steps[call.taken++]!,
  takeStep,
  waitFor(call, opening) {
    if ("around" in opening) {
      return enterAround(call, opening.step, opening.around);
    }
    call.pending = opening;
    return opening.promise;
  },
  onValue() {},
  onError: (call, error) => fail(call.cleanup, error),
  beforeCleanup: () => undefined,
  onEnd() {},
};

export function createHooks(options: Partial<Options>, name: string): Hooks {
  // A stack trace has only ten frames. This puts the route's name among them.
  const open: Hooks["open"] = (call, step, work) => work(call, step);
  const target = { hooks: { ...PLAIN, open: rename(open, name) } };
  addFeature(
    target,
    options.concurrent ? concurrentFeature(name) : reassignmentFeature,
  );
  if (options.isSync) addFeature(target, syncFeature);
  if (options.isSuccess) addFeature(target, isSuccessFeature);
  return target.hooks;
}

/** A plain call has only `open` steps, and then `finish`. */
function takeStep(call: Call, step: Step): Opening | undefined {
  const { node } = step;
  switch (step.kind) {
    case "open":
      // The second part does nothing unless a test has reassigned a provider's
      // variable.
      return call.hooks.open(call, step, open) ?? undoIfReassigned(call);
    case "finish":
      call.result = call.values[node.index];
      call.phase = "beforeCleanup";
      holdResult(call, node);
      break;
    case "fault":
      throw step.error;
    case "ask":
      return askForEgg(call, step);
    case "conclude":
      concludeAsking(call, step);
      break;
    case "signal":
      watchSignal(call, node);
      break;
    case "before":
      checkGuard(call, node);
      break;
    case "lazy":
      if (checkVariables(call, step.frame)) storeLazyEgg(call, step);
      break;
    case "keepOpen":
      keepOpen(call, node);
      break;
    case "holdStream":
      holdJoinedStream(call, node);
      break;
    case "pause":
      compileNext(call);
      break;
    case "wait":
      // The waiting is done in `nextStep` (waiting.ts), before it gives this step.
  }
  return undefined;
}

/**
 * The one loop that runs every call: it takes the steps, and then cleans up. It
 * is synchronous, and returns when it meets a promise. An async call awaits
 * that and enters the loop again, and a sync call never has to.
 */
import type { Step } from "../compile/mod.ts";
import { rename, type Wait } from "../values.ts";
import { type Call, type Program, resultOf } from "./call.ts";
import { closeAll, failToClose } from "./cleanup.ts";

/** Takes an async call to its end. */
export function run(call: Call): Promise<unknown> {
  const { drive } = call.program;
  return drive(call, advance(call), true);
}

/**
 * Makes the function that awaits whatever the loop stops at. Each hatched
 * function has its own, under its own name, which is what an async stack trace
 * shows. With `mayReturnEarly`, its promise is the caller's, and gives the
 * call's `earlyResult`.
 */
export function createDriver(name: string): Program["drive"] {
  const drive: Program["drive"] = async (call, wait, mayReturnEarly) => {
    while (wait !== undefined) {
      if (call.earlyResult !== undefined && mayReturnEarly) {
        const { promise, resolve, reject } = call.earlyResult;
        drive(call, wait, false).then(resolve, reject);
        return promise;
      }
      let outcome: unknown;
      try {
        outcome = await wait;
      } catch (error) {
        takeError(call, error);
      }
      wait = advance(call, outcome);
    }
    return resultOf(call);
  };
  return rename(drive, name);
}

/**
 * Goes on with the outcome of the last wait, up to the next. It never throws.
 */
export function advance(call: Call, outcome?: unknown): Wait {
  while (call.phase === "opening") {
    try {
      const wait = takeSteps(call, outcome);
      if (wait !== undefined) return wait;
    } catch (error) {
      takeError(call, error);
    }
  }
  return cleanUp(call, outcome);
}

/**
 * Takes steps until one gives a value that is not ready, or the steps are over.
 */
function takeSteps(call: Call, outcome: unknown): Wait {
  const { pending } = call;
  call.pending = undefined;
  // This goes on even after a failure, as what has opened has to be closed.
  let opening = pending?.resume(outcome);

  while (opening === undefined) {
    if (call.cleanup.hasFailed) call.phase = "beforeCleanup";
    if (call.phase !== "opening") return undefined;
    call.step = undefined;
    const step = call.hooks.nextStep(call) as Step;
    // What has no kind is a promise: no step can be taken until it resolves.
    if (step.kind === undefined) return step as never;
    call.step = step;
    // Once the body has run, its result decides what an abort means.
    if (call.signal?.aborted && step.kind !== "finish") {
      throw call.signal.reason;
    }
    opening = call.hooks.takeStep(call, step);
  }
  return call.hooks.waitFor(call, opening);
}

function takeError(call: Call, error: unknown): void {
  call.pending = undefined;
  if (call.phase === "opening") call.hooks.onError(call, error, call.step);
  else failToClose(call.cleanup, error);
}

function cleanUp(call: Call, outcome: unknown): Wait {
  if (call.phase === "beforeCleanup") {
    const wait = call.hooks.beforeCleanup(call);
    if (wait !== undefined) return wait;
    call.phase = "closing";
  }
  const wait = closeAll(call.cleanup, outcome);
  const isAllClosed = wait === undefined && call.cleanup.floor === undefined;
  if (isAllClosed && call.phase === "closing") {
    call.phase = "ended";
    call.hooks.onEnd(call);
  }
  return wait;
}

/** The deepest nesting of loops. Beyond it, a loop starts in a microtask. */
const MAX_NESTING = 50;
let nesting = 0;

/**
 * Like `run`, but from within a running loop, as for a lazy egg or an `around`.
 */
export function runNested(call: Call): Promise<unknown> {
  const { drive } = call.program;
  if (nesting === MAX_NESTING) return drive(call, Promise.resolve(), false);
  nesting++;
  try {
    return drive(call, advance(call), false);
  } finally {
    nesting--;
  }
}

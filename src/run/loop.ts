/**
 * The one loop that runs every call. It is synchronous, and stops only at a
 * promise, which is how a sync call can use it too.
 */
import type { Step } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import { followPromise, ignore, type Wait } from "../values.ts";
import { enterAround, enterAroundSync } from "./around.ts";
import { askForEgg, concludeAsking } from "./ask.ts";
import { endAttempt, storeLazy, waitForOthers, withdraw } from "./attempt.ts";
import {
  type Call,
  type Company,
  homeOf,
  type Opening,
  resultOf,
  throwIfAborted,
} from "./call.ts";
import { closeAll, fail, failToClose } from "./cleanup.ts";
import { openInBackground, takeParked, takeReadyStep } from "./concurrent.ts";
import { spare } from "./dispose.ts";
import { refuseAsync, toError } from "./errors.ts";
import { finish } from "./finish.ts";
import { checkGuard, watchSignal } from "./duties.ts";
import { relay } from "./joined_stream.ts";
import { open, openWithCare, resume, settle } from "./open.ts";
import { compileNext } from "./plans.ts";
import { rename } from "./stack.ts";
import { confirmTrust, failStep } from "./stale.ts";
import { acceptThrown, runsBody } from "./success.ts";

/** So many loops may run inside one another before the stack is let unwind. */
const MAX_NESTING = 50;
let nesting = 0;

/** Takes a call to its end, awaiting whatever it stops at. */
export function run(call: Call): Promise<unknown> {
  return awaitEach(call, advance(call, undefined), true);
}

/** The same from within another loop, as for a lazy egg or inside an `around`. */
export function runNested(call: Call): Promise<unknown> {
  if (nesting === MAX_NESTING) return awaitEach(call, Promise.resolve(), false);
  nesting++;
  try {
    return awaitEach(call, advance(call, undefined), false);
  } finally {
    nesting--;
  }
}

function awaitEach(
  call: Call,
  wait: Wait,
  isForCaller: boolean,
): Promise<unknown> {
  const driver = call.program.driver ??= createDriver(
    call.intake.recipe.handle.name,
  );
  return (driver as typeof awaitEach)(call, wait, isForCaller);
}

/** It has the hatched function's name, for the stack of an error after an await. */
function createDriver(name: string): typeof awaitEach {
  const driver: typeof awaitEach = async (call, wait, isForCaller) => {
    while (wait !== undefined) {
      if (isForCaller && call.extras?.delivery) return deliverEarly(call, wait);
      let outcome: unknown;
      try {
        outcome = await wait;
      } catch (error) {
        recover(call, error);
      }
      wait = advance(call, outcome);
    }
    return resultOf(call);
  };
  return rename(driver, name);
}

/** Lets the caller get a held result before the call ends. */
function deliverEarly(call: Call, wait: Wait): Promise<unknown> {
  const { promise, resolve, reject } = call.extras!.delivery!;
  awaitEach(call, wait, false).then(resolve, reject);
  return promise;
}

/** Runs steps, then cleans up, until it has to wait. It never throws. */
export function advance(call: Call, outcome: unknown): Wait {
  while (call.phase === "opening") {
    try {
      const wait = takeSteps(call, outcome);
      if (wait !== undefined) return wait;
    } catch (error) {
      recover(call, error);
    }
  }
  return unwind(call, outcome);
}

/**
 * Goes on from the outcome of the last wait, as far as a value that is not ready.
 * Comparisons are written out here, as truthiness costs more.
 */
function takeSteps(call: Call, outcome: unknown): Wait {
  let { opening } = call;
  if (opening !== undefined) {
    // Even after a failure, as what has opened has to be closed.
    call.opening = undefined;
    opening = resume(call, opening, outcome);
  }
  while (opening === undefined) {
    if (call.cleanup.hasFailed === true) return stop(call);
    const isPlain = call.isPlain === true;
    const step = isPlain ? call.plan.steps[call.taken++] : chooseStep(call);
    call.step = step;
    if (step === undefined) return idle(call);
    if (step.kind === "finish") return finish(call, step.node);
    throwIfAborted(call);
    if (step.kind !== "open") opening = perform(call, step);
    else opening = isPlain ? open(call, step) : openWithCare(call, step);
  }
  return follow(call, opening);
}

function chooseStep(call: Call): Step | undefined {
  call.step = undefined;
  if (call.company !== undefined) return takeReadyStep(call);
  return call.plan.steps[call.taken++];
}

/** With no step to take, it enters an `around` or waits. */
function idle(call: Call): Wait {
  const company = call.company!;
  const parked = company.queue && takeParked(company);
  return parked ? enter(call, parked) : waitForOthers(call);
}

function perform(call: Call, step: Step): Opening | undefined {
  switch (step.kind) {
    case "ask":
      return askForEgg(call, step);
    case "fault":
      throw toError(step.fault);
    case "wait":
      // It is not taken until its node is ready, and there is no more to it.
      break;
    case "signal":
      watchSignal(call, step.node);
      break;
    case "before":
      checkGuard(call, step.node);
      break;
    case "lazy":
      if (confirmTrust(call, step.frame)) storeLazy(call, step, runNested);
      break;
    case "spare":
      spare(call, step.node);
      break;
    case "relay":
      relay(call, step.node);
      break;
    case "conclude":
      concludeAsking(call, step);
      break;
    case "pause":
      compileNext(call);
  }
  return undefined;
}

/** The modes differ here: they wait for a promise, go on, or refuse it. */
function follow(call: Call, opening: Opening): Wait {
  const { isSync, isConcurrent } = call.program.options;
  if (
    isConcurrent === true && opening.step.node.parent && homeOf(call) === call
  ) {
    const { follow } = call.program.frames;
    follow(openInBackground(call, opening));
    return undefined;
  }
  if (opening.promise === undefined) return enter(call, opening);
  if (isSync === true) {
    closeLate(call, opening);
    throw refuseAsync(opening.step.node);
  }
  call.opening = opening;
  return opening.promise;
}

function enter(call: Call, { step, lend }: Opening): Wait {
  call.step = step;
  if (!call.program.options.isSync) {
    return enterAround(call, step.node, lend!, runNested);
  }
  enterAroundSync(call, step.node, lend!, () => advance(call, undefined));
  return undefined;
}

/** A sync call cannot wait for this opening, but still has to close it. */
async function closeLate(call: Call, opening: Opening): Promise<void> {
  const promise = followPromise(opening.promise);
  if (promise === undefined) return;
  ignore(promise);
  await undefined;
  const { cleanup } = call;
  const known = cleanup.error;
  cleanup.isSync = false;
  try {
    await settle(call, { ...opening, promise });
    await run(call);
  } catch (error) {
    if (error !== known) reportLate(error);
  }
}

function recover(call: Call, error: unknown): void {
  call.opening = undefined;
  const { step, phase, cleanup } = call;
  if (phase !== "opening") failToClose(cleanup, error);
  else if (!runsBody(step) || !acceptThrown(call, error)) {
    failStep(call, step, error);
  } else {
    try {
      finish(call, step.node);
    } catch (error) {
      fail(cleanup, error);
    }
  }
}

/** After a failure, no more steps are taken. */
function stop(call: Call): undefined {
  call.phase = "ending";
  call.company?.bell.ring();
}

function unwind(call: Call, outcome: unknown): Wait {
  const { cleanup, company } = call;
  if (call.phase === "ending") {
    if (company !== undefined && isStillOpening(call, company)) {
      return company.bell.wait();
    }
    if (company?.home && cleanup.hasFailed) withdraw(call);
    call.phase = "closing";
  }
  const wait = closeAll(cleanup, outcome);
  const isLast = wait === undefined && cleanup.floor === undefined;
  if (isLast && call.phase === "closing") end(call);
  return wait;
}

/** Whatever is still opening has to be closed as well. */
function isStillOpening({ cleanup }: Call, company: Company): boolean {
  const { queue, attempts, home, helpers } = company;
  if (!home) return Boolean(queue?.running.size || attempts?.count);
  return cleanup.hasFailed && [...helpers!].some(isAtWork);
}

/** An attempt that has ended may have left a lazy egg of its own opening. */
function isAtWork({ phase, company }: Call): boolean {
  return phase !== "ended" || [...company!.helpers!].some(isAtWork);
}

function end(call: Call): void {
  const { cleanup } = call;
  call.phase = "ended";
  if (call.isPlain === true) return;
  if (homeOf(call) !== call) return endAttempt(call);
  if (cleanup.hasFailed) cleanup.tracing?.fail(call, cleanup.error);
  cleanup.tracing?.endAll();
  const success = call.extras?.success;
  if (success && !cleanup.hasFailed) fail(cleanup, success.thrown);
  call.extras?.hold?.finish(cleanup);
}

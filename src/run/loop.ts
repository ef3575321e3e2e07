/**
 * The one loop that runs every call. It is synchronous, and stops only at a
 * promise, which is how a sync call can use it too.
 */
import type { Step } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import type { Wait } from "../values.ts";
import { enterAround, enterAroundSync } from "./around.ts";
import { askForEgg, concludeAsking } from "./ask.ts";
import { endAttempt, storeLazy, withdraw } from "./attempt.ts";
import {
  type Call,
  homeOf,
  type Opening,
  resultOf,
  throwIfAborted,
} from "./call.ts";
import { closeAll, fail, failToClose } from "./cleanup.ts";
import { openInBackground, takeParked, takeReadyStep } from "./concurrent.ts";
import { spare } from "./dispose.ts";
import { refuseAsync, toError } from "./errors.ts";
import { finish, relay, watch } from "./finish.ts";
import { open, openWithCare, resume, settle } from "./open.ts";
import { compileNext } from "./plans.ts";
import { failStep, goBack } from "./stale.ts";

/** Takes a call to its end, awaiting whatever it stops at. */
export async function run(
  call: Call,
  isCallers = true,
  wait: Wait = advance(call, undefined),
): Promise<unknown> {
  while (wait !== undefined) {
    const delivery = call.extras?.delivery;
    if (delivery !== undefined && isCallers) {
      // The caller may get its answer before the call ends.
      run(call, false, wait).then(delivery.resolve, delivery.reject);
      return delivery.promise;
    }
    let outcome: unknown;
    try {
      outcome = await wait;
    } catch (error) {
      recover(call, error);
    }
    wait = advance(call, outcome);
  }
  return resultOf(call);
}

/** Runs steps, then cleans up, until it has to wait. It never throws. */
export function advance(call: Call, outcome: unknown): Wait {
  while (call.phase === "opening") {
    try {
      let { opening } = call;
      if (opening !== undefined) {
        // Even after a failure, as what has opened has to be closed.
        call.opening = undefined;
        opening = resume(call, opening, outcome);
      } else if (call.cleanup.hasFailed) stop(call);
      else {
        const step = call.isPlain
          ? call.plan.steps[call.taken++]!
          : chooseStep(call);
        call.step = step;
        if (step === undefined) {
          const wait = idle(call);
          if (wait !== undefined) return wait;
        } else if (step.kind === "open") {
          throwIfAborted(call);
          opening = call.isPlain ? open(call, step) : openWithCare(call, step);
        } else if (step.kind === "finish") {
          const wait = finish(call, step.node);
          if (wait !== undefined) return wait;
        } else opening = perform(call, step);
      }
      const wait = opening && follow(call, opening);
      if (wait !== undefined) return wait;
    } catch (error) {
      recover(call, error);
    }
  }
  return unwind(call, outcome);
}

function chooseStep(call: Call): Step | undefined {
  call.step = undefined;
  if (call.company !== undefined) return takeReadyStep(call);
  return call.detour?.stale ? undefined : call.plan.steps[call.taken++];
}

/** With no step to take, it enters an `around`, waits, or goes back. */
function idle(call: Call): Wait {
  const queue = call.company?.queue;
  const parked = queue && takeParked(queue);
  if (parked) return enter(call, parked);
  if (!call.detour?.stale || queue?.running.size) {
    return call.company!.bell.wait();
  }
  goBack(call);
  return undefined;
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
    case "watch":
      watch(call, step.node);
      break;
    case "lazy":
      storeLazy(call, step, run);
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
  if (isConcurrent && opening.step.node.parent && homeOf(call) === call) {
    openInBackground(call, opening);
    return undefined;
  }
  if (opening.promise === undefined) return enter(call, opening);
  if (isSync) {
    closeLate(call, opening);
    throw refuseAsync(opening.step.node);
  }
  call.opening = opening;
  return opening.promise;
}

function enter(call: Call, { step, lend }: Opening): Wait {
  call.step = step;
  if (!call.program.options.isSync) {
    return enterAround(call, step.node, lend!, () => run(call, false));
  }
  enterAroundSync(call, step.node, lend!, () => advance(call, undefined));
  return undefined;
}

/** A sync call cannot wait for this opening, but still has to close it. */
async function closeLate(call: Call, opening: Opening): Promise<void> {
  await undefined;
  const { cleanup } = call;
  const known = cleanup.error;
  cleanup.isSync = false;
  try {
    await settle(call, opening);
    await run(call);
  } catch (error) {
    if (error !== known) reportLate(error);
  }
}

function recover(call: Call, error: unknown): void {
  call.opening = undefined;
  if (call.phase === "opening") failStep(call, call.step, error);
  else if (call.phase === "ending") fail(call.cleanup, error);
  else failToClose(call.cleanup, error);
}

/** After a failure, no more steps are taken. */
function stop(call: Call): void {
  call.phase = "ending";
  if (homeOf(call) !== call) withdraw(call);
  call.company?.bell.ring();
}

function unwind(call: Call, outcome: unknown): Wait {
  const { cleanup, company } = call;
  if (call.phase === "ending") {
    // Whatever is still opening has to be closed as well.
    const isBusy = company?.queue?.running.size ||
      !company?.home && company?.attempts?.count;
    if (isBusy) return company.bell.wait();
    call.phase = "closing";
  }
  const wait = closeAll(cleanup, outcome);
  const isLast = wait === undefined && cleanup.floor === undefined;
  if (isLast && call.phase === "closing") end(call);
  return wait;
}

function end(call: Call): void {
  const { cleanup } = call;
  call.phase = "ended";
  if (homeOf(call) !== call) return endAttempt(call);
  if (cleanup.hasFailed) cleanup.tracing?.fail(call, cleanup.error);
  cleanup.tracing?.endAll();
  call.extras?.hold?.finish(cleanup);
}

/** Starts a hatched function's call, in the way that its kind of result needs. */
import { NO_OVERRIDES, type Overrides } from "../compile/mod.ts";
import { titleOf } from "../discover/mod.ts";
import { copyArguments, screenArguments } from "./arguments.ts";
import { type Call, createCall, resultOf } from "./call.ts";
import { fail } from "./cleanup.ts";
import { advance, run } from "./loop.ts";
import { choosePlan } from "./plans.ts";
import { forgetPlans, type Program } from "./program.ts";
import { acceptThrown } from "./success.ts";
import { Tracing } from "./tracing.ts";

/** Takes the arguments as they are now. The call may start much later. */
export function prepareCall(
  program: Program,
  self: unknown,
  passed: unknown[],
): Call {
  if (program.intake.recipe.isCurrent?.() === false) forgetPlans(program);
  const { intake, options: { context, tracer } } = program;
  const given = screenArguments(intake, context, self, passed);
  const args = copyArguments(intake, given);
  const tracing = tracer === undefined ? undefined : new Tracing(tracer);
  const call = createCall(
    program,
    intake,
    self,
    given,
    args,
    NO_OVERRIDES,
    tracing,
  );
  call.passed = passed;
  return call;
}

/** Gives the call's promise, or a sync call's result. */
export function startCall(call: Call, overrides: Overrides): unknown {
  call.overrides = overrides;
  return call.cleanup.tracing === undefined ? launch(call) : launchInSpan(call);
}

function launchInSpan(call: Call): unknown {
  const name = titleOf(call.intake.recipe);
  return call.cleanup.tracing!.begin(call, name, () => launch(call));
}

function launch(call: Call): unknown {
  try {
    choosePlan(call);
  } catch (error) {
    fail(call.cleanup, error);
  }
  if (!call.cleanup.isSync) return run(call);
  if (advance(call, undefined) === undefined) return resultOf(call);

  const held = holdSyncGenerator(call);
  // Steps into the `try`, so that even a `return()` before any `next()` closes.
  held.next();
  return held;
}

function* holdSyncGenerator(call: Call): Generator<unknown> {
  try {
    yield;
    return yield* call.result as Generator<unknown>;
  } catch (error) {
    if (!acceptThrown(call, error)) fail(call.cleanup, error);
    return undefined;
  } finally {
    const { signal, cleanup } = call;
    if (signal?.aborted && !cleanup.hasFailed) fail(cleanup, signal.reason);
    advance(call, undefined);
    resultOf(call);
  }
}

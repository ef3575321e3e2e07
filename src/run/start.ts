/** Where a call begins. */
import type { Overrides } from "../compile/mod.ts";
import type { FunctionInfo } from "../discover/mod.ts";
import { tagOf } from "../values.ts";
import { rulesOf, takeArguments } from "./arguments.ts";
import { type Call, createCall, type Program } from "./call.ts";
import { fail } from "./cleanup.ts";
import { createHooks } from "./features/mod.ts";
import { runSync } from "./features/sync.ts";
import { traceCall } from "./features/tracing.ts";
import { createDriver, run } from "./loop.ts";
import { choosePlan, forgetPlans } from "./plans.ts";

/** Is called once for each hatched function, and for each nest. */
export function createProgram(info: FunctionInfo, nest?: object): Program {
  const { options = {}, outerFn: { name } } = info;
  return {
    options,
    nest,
    hooks: createHooks(options, name),
    drive: createDriver(name),
    rules: rulesOf(info),
    plans: new WeakMap(),
    mayReturnGenerator: tagOf(info.fn) !== "AsyncFunction",
  };
}

/**
 * Takes the arguments as they are now. A generator's call starts much later.
 */
export function prepareCall(
  program: Program,
  self: unknown,
  passed: unknown[],
): Call {
  // The hatched function may be a mock that has been given another
  // implementation.
  if (program.rules.info.isCurrent?.() === false) forgetPlans(program);
  return createCall(program, takeArguments(program.rules, self, passed));
}

/** Returns the call's promise, or a sync call's result. */
export function startCall(call: Call, overrides: Overrides): unknown {
  call.overrides = overrides;
  const { tracer } = call.program.options;
  return tracer ? traceCall(call, tracer, planAndRun) : planAndRun(call);
}

function planAndRun(call: Call): unknown {
  try {
    choosePlan(call);
  } catch (error) {
    fail(call.cleanup, error);
  }
  return call.cleanup.isSync ? runSync(call) : run(call);
}

/** Gives a call its plan: an earlier call's if one fits, or else a new one. */
import {
  Compiler,
  type CompilerId,
  type DeferredEgg,
  firstSnapshot,
  Graph,
  type Plan,
  type Snapshot,
} from "../compile/mod.ts";
import { findFixedEgg, infoOf, readEgg } from "../discover/mod.ts";
import { listIn } from "../list.ts";
import { readArgument, rulesOf } from "./arguments.ts";
import type { Call, Program } from "./call.ts";

/** No more are kept for one function, whatever its callers pass. */
const MAX_PLANS = 16;

export function choosePlan(call: Call): void {
  const plans = listIn(call.program.plans, call.overrides);
  for (let at = 0; at < plans.length; at++) {
    const plan = plans[at]!;
    call.values = new Array(plan.size);
    if (useIfFits(call, plan)) return;
  }
  const graph = new Graph();
  call.values = [];
  startCompiler(call, graph, firstSnapshot(call.args.rules.info, graph));
  keepPlan(plans, compileNext(call));
}

/**
 * Copies the arguments among the call's values, for as long as they fit the
 * plan.
 */
export function useIfFits(call: Call, plan: Plan): boolean {
  const { reads, assumptions } = plan;
  for (let at = 0; at < reads.length; at++) {
    const { position, key, index, wasGiven } = reads[at]!;
    const value = readArgument(call.args, position, key);
    if (wasGiven === (value === undefined)) return false;
    if (index !== undefined) call.values[index] = value;
  }
  if (!assumptions.every((holds) => holds())) return false;
  call.plan = plan;
  call.taken = 0;
  return true;
}

export function keepPlan(plans: Plan[], plan: Plan): void {
  if (!plan.isReusable) return;
  plans.unshift(plan);
  plans.splice(MAX_PLANS);
}

/** Makes later calls recompile, as more is known about some function. */
export function forgetPlans(program: Program): void {
  program.plans = new WeakMap();
  program.rules = rulesOf(infoOf(program.rules.info.outerFn));
}

/** Gives the call a compiler of its own. */
export function startCompiler(
  call: Call,
  graph: Graph,
  from: Snapshot | DeferredEgg,
  waiting: readonly CompilerId[] = [],
): void {
  const { args, overrides, program: { options, nest } } = call;
  // Only a sequential call assumes a variable's provider: see
  // features/reassignment.ts.
  const mayAssume = !options.concurrent && call.owner === call;
  call.compiler = new Compiler(
    {
      given: {
        has: (position, key) => readArgument(args, position, key) !== undefined,
        keysAt: (position) => Object.keys(args.copied[position] ?? {}),
      },
      overrides,
      isSync: options.isSync ?? false,
      nest,
      findEgg(info, parameter, followsLazyEgg) {
        if (!mayAssume || followsLazyEgg) return undefined;
        const fixed = findFixedEgg(info, parameter);
        return fixed?.egg.lazy ? undefined : fixed;
      },
      readEgg,
      isReady: ({ index }) => index in call.values,
      waiting,
    },
    graph,
    from,
  );
}

/** Compiles the call's next plan, with its own compiler. */
export function compileNext(
  call: Call,
  ...answered: Parameters<Compiler["compile"]>
): Plan {
  const plan = call.compiler!.compile(...answered);
  for (const { position, key, index } of plan.reads) {
    if (index !== undefined) {
      call.values[index] = readArgument(call.args, position, key);
    }
  }
  call.taken = 0;
  return call.plan = plan;
}

/** The first checkpoint that the call has not run past. */
export function nextCheckpoint(
  { plan, taken }: Call,
): Plan["checkpoints"][number] {
  return plan.checkpoints.find(({ after }) => after >= taken)!;
}

/** Gives a call its plans: those of earlier calls if they fit, or new ones. */
import {
  type AskStep,
  type Checkpoint,
  Compiler,
  type Entry,
  type Errand,
  findFault,
  Graph,
  NO_OVERRIDES,
  type Plan,
  type Point,
  type Settings,
  startOf,
} from "../compile/mod.ts";
import {
  type Answer,
  type Declaration,
  findFixedEgg,
  type FixedEgg,
  haveSameFlags,
  isKnown,
  type Parameter,
  readEgg,
  type Recipe,
} from "../discover/mod.ts";
import { readArgument } from "./arguments.ts";
import { type Call, detourOf, homeOf } from "./call.ts";
import { toError } from "./errors.ts";

/** So many are kept for one function, whatever its callers pass. */
const MAX_PLANS = 16;

export function createCompiler(
  call: Call,
  graph: Graph,
  from: Point | Errand,
  waiting: readonly Entry[][] = [],
): Compiler {
  const { isSync, isConcurrent, nest } = call.program.options;
  const isSequential = !isConcurrent && homeOf(call) === call;
  const settings: Settings = {
    given: {
      has: (position: number, key: string | undefined) =>
        readArgument(call, position, key) !== undefined,
      keysAt: (position: number) => Object.keys(call.args[position] ?? {}),
    },
    overrides: call.overrides,
    isSync,
    nest,
    isReady: ({ index }) => index in call.values,
    templateOf: (provider) => templateOf(call, provider),
    waiting,
    findEgg: isSequential ? findTrustedEgg : () => undefined,
    readEgg,
  };
  return new Compiler(settings, graph, from);
}

/** Once a lazy egg can start an attempt, a call could no longer go back. */
function findTrustedEgg(
  recipe: Recipe,
  parameter: Parameter,
  followsLazyEgg: boolean,
): FixedEgg | undefined {
  const fixed = followsLazyEgg ? undefined : findFixedEgg(recipe, parameter);
  return fixed?.egg.lazy ? undefined : fixed;
}

export function templateOf(
  { closures }: Call,
  provider: object,
): object | undefined {
  if (closures === undefined) return undefined;
  for (const [template, closure] of closures) {
    if (closure === provider) return template;
  }
  return undefined;
}

/** Gives a call its first plan. */
export function choosePlan(call: Call): void {
  const plans = plansOf(call);
  for (let at = 0; at < plans.length; at++) {
    const plan = plans[at]!;
    call.values = new Array(plan.size);
    if (adoptIfFits(call, plan)) return;
  }
  compileFirstPlan(call, plans);
}

function compileFirstPlan(call: Call, plans: Plan[]): void {
  const graph = new Graph();
  const start = startOf(call.intake.recipe, graph);
  const fault = findFault(start.frame.node, call.program.options.isSync);
  if (fault) throw toError(fault);
  call.values = [];
  detourOf(call).compiler = createCompiler(call, graph, start);
  keep(plans, compileNext(call));
}

function plansOf({ program, overrides }: Call): Plan[] {
  if (overrides === NO_OVERRIDES) return program.plans;
  program.overriddenPlans ??= new WeakMap();
  return listIn(program.overriddenPlans, overrides);
}

/** Gives a call the plan that follows from the answer to its question. */
export function extendPlan(call: Call, asked: AskStep, answer: Answer): void {
  const isShareable = answer.kind === "egg" && !call.detour?.isPrivate;
  const plans = isShareable ? plansAfter(asked, answer.egg) : [];
  const { size, checkpoints } = call.plan;
  if (call.detour?.compiler === undefined) {
    for (const plan of plans) {
      if (adoptIfFits(call, plan)) return;
      call.values.length = size;
    }
    const { point } = checkpoints.at(-1)!;
    detourOf(call).compiler = createCompiler(call, new Graph(size), point);
  }
  keep(plans, compileNext(call, asked, answer));
}

/** The map is weak, as a provider may be made for one request. */
function plansAfter(asked: AskStep, egg: Declaration): Plan[] {
  for (const sequels of asked.sequels?.get(egg.provider) ?? []) {
    if (haveSameFlags(sequels.egg, egg)) return sequels.plans;
  }
  const plans: Plan[] = [];
  // A provider that is seen for the first time may never be seen again.
  if (!isKnown(egg.provider)) return plans;
  asked.sequels ??= new WeakMap();
  listIn(asked.sequels, egg.provider).push({ egg, plans });
  return plans;
}

/** Has the call's own compiler make its next plan. */
export function compileNext(
  call: Call,
  asked?: AskStep,
  answer?: Answer,
): Plan {
  const plan = call.detour!.compiler!.compile(asked, answer);
  for (const { position, key, index } of plan.reads) {
    if (index === undefined) continue;
    call.values[index] = readArgument(call, position, key);
  }
  call.plan = plan;
  call.taken = 0;
  return plan;
}

/** Puts the arguments among the values, for as long as they fit the plan. */
function adoptIfFits(call: Call, plan: Plan): boolean {
  const { reads, assumptions } = plan;
  for (let at = 0; at < reads.length; at++) {
    const { position, key, index, wasGiven } = reads[at]!;
    const value = readArgument(call, position, key);
    if (wasGiven === (value === undefined)) return false;
    if (index !== undefined) call.values[index] = value;
  }
  for (let at = 0; at < assumptions.length; at++) {
    if (!assumptions[at]!()) return false;
  }
  call.plan = plan;
  call.taken = 0;
  return true;
}

function keep(plans: Plan[], plan: Plan): void {
  if (!plan.isReusable) return;
  plans.unshift(plan);
  plans.splice(MAX_PLANS);
}

/** The first point that the call has not run past. */
export function nextCheckpoint({ plan, taken }: Call): Checkpoint {
  return plan.checkpoints.find(({ after }) => after >= taken)!;
}

function listIn<K extends object, V>(map: WeakMap<K, V[]>, key: K): V[] {
  let list = map.get(key);
  if (list === undefined) {
    list = [];
    map.set(key, list);
  }
  return list;
}

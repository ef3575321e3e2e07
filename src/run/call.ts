/**
 * The state of a call, and the places where a feature can change how it runs.
 */
import type {
  Compiler,
  Node,
  OpenStep,
  Overrides,
  Plan,
  Step,
} from "../compile/mod.ts";
import type { Injector, Options } from "../discover/mod.ts";
import type { Deferred } from "../promises.ts";
import type { Wait } from "../values.ts";
import type { ArgumentRules, Arguments } from "./arguments.ts";
import type { Cleanup } from "./cleanup.ts";
import type { Around } from "./inspect.ts";

/** One hatched function: the state that all its calls share. */
export interface Program {
  readonly options: Partial<Options>;
  /** Set if it stands for a nest, and not for a hatched function. */
  readonly nest: object | undefined;
  /** Those that each call starts with. */
  hooks: Hooks;
  /** See `createDriver`. */
  readonly drive: (
    call: Call,
    wait: Wait,
    mayReturnEarly: boolean,
  ) => Promise<unknown>;
  rules: ArgumentRules;
  /** The plans of earlier calls, newest first, for each set of overrides. */
  plans: WeakMap<Overrides, Plan[]>;
  /**
   * Its last call returned a generator, or it has not returned yet and might.
   */
  mayReturnGenerator: boolean;
}

/** One call of a hatched function. */
export interface Call extends Injector {
  readonly program: Program;
  readonly args: Arguments;
  readonly cleanup: Cleanup;
  hooks: Hooks;
  overrides: Overrides;
  /**
   * The call that closes what this one opens: itself, except for lazy eggs and
   * nests.
   */
  owner: Call;
  signal: AbortSignal | undefined;

  plan: Plan;
  /** Set once it has had to compile, as no earlier call's plan fitted. */
  compiler: Compiler | undefined;
  /** How many of the plan's steps have been taken. */
  taken: number;
  /** The step that is under way. */
  step: Step | undefined;
  /** Set while it waits for that step's promise. */
  pending: PendingValue | undefined;
  /** In `beforeCleanup` it takes no more steps, and has closed nothing yet. */
  phase: "opening" | "beforeCleanup" | "closing" | "ended";

  result: unknown;
  /**
   * Set if the caller may get the result before cleanup, as with a held stream.
   */
  earlyResult: Deferred<unknown> | undefined;
  /**
   * What features keep for this call. Each reads its own through a `PerCall`.
   */
  featureState: Map<object, unknown> | undefined;
}

/** A step whose function has returned, but whose node has no value yet. */
export type Opening = PendingValue | {
  readonly step: OpenStep;
  readonly around: Around;
};

interface PendingValue {
  readonly step: OpenStep;
  readonly promise: PromiseLike<unknown>;
  /** Goes on with what the promise gave. The value may still not be ready. */
  resume(outcome: unknown): Opening | undefined;
}

/**
 * The loop does its work through these. `features/mod.ts` has those of a plain
 * call, and each feature wraps the ones that it needs to change.
 */
export interface Hooks {
  /**
   * Picks the next step. If none can be taken yet, gives a promise to wait for.
   */
  nextStep(call: Call): Step | Promise<unknown>;
  takeStep(call: Call, step: Step): Opening | undefined;
  /**
   * Surrounds the `work` of calling a step's function and taking its result.
   */
  open(call: Call, step: OpenStep, work: OpenWork): Opening | undefined;
  /** Says what the loop has to wait for, now that a value is not ready. */
  waitFor(call: Call, opening: Opening): Wait;
  onValue(call: Call, node: Node, value: unknown): void;
  /** Takes an error from before the cleanup, which normally fails the call. */
  onError(call: Call, error: unknown, step?: Step): void;
  /**
   * Says what to wait for before cleanup. It is asked again after each wait.
   */
  beforeCleanup(call: Call): Wait;
  onEnd(call: Call): void;
}

type OpenWork = (call: Call, step: OpenStep) => Opening | undefined;

/** Makes the hooks that take the place of some of the `inner` ones. */
export type Feature = (inner: Hooks) => Partial<Hooks>;

/** Adds a feature to one call, or to all the calls of a program. */
export function addFeature(target: { hooks: Hooks }, feature: Feature): void {
  target.hooks = { ...target.hooks, ...feature(target.hooks) };
}

/**
 * A feature's own state. It is like a `WeakMap` of calls, but far cheaper to
 * collect.
 */
export class PerCall<T> {
  get(call: Call): T | undefined {
    return call.featureState?.get(this) as T | undefined;
  }

  set(call: Call, state: T): T {
    (call.featureState ??= new Map()).set(this, state);
    return state;
  }
}

export function createCall(program: Program, args: Arguments): Call {
  const { isSync = false, cleanupTimeout } = program.options;
  // Every field is listed, so that all calls have one shape. Those marked
  // `undefined!` are filled in before the first step.
  const call: Call = {
    program,
    args,
    cleanup: {
      top: undefined,
      floor: undefined,
      closing: undefined,
      hasFailed: false,
      error: undefined,
      isSync,
      cleanupTimeout,
      observer: undefined,
    },
    hooks: program.hooks,
    overrides: undefined!,
    owner: undefined!,
    signal: undefined,
    plan: undefined!,
    compiler: undefined,
    taken: 0,
    step: undefined,
    pending: undefined,
    phase: "opening",
    result: undefined,
    earlyResult: undefined,
    featureState: undefined,
    values: undefined!,
    injection: undefined,
    served: 0,
    checksVariables: true,
    onExtraEgg: undefined,
    interruption: undefined,
  };
  return call.owner = call;
}

/** Gives a node its value. */
export function store(call: Call, node: Node, value: unknown): void {
  call.values[node.index] = value;
  call.hooks.onValue(call, node, value);
}

/** Returns the call's result, or throws its error. */
export function resultOf({ cleanup, result }: Call): unknown {
  if (cleanup.hasFailed) throw cleanup.error;
  return result;
}

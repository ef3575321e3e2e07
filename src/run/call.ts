import type {
  Compiler,
  Frame,
  Node,
  OpenStep,
  Overrides,
  Plan,
  Step,
} from "../compile/mod.ts";
import type { HasClosures, Supply } from "../discover/mod.ts";
import { type AnyGenerator, type Callable, isObject } from "../values.ts";
import type { Arguments } from "./arguments.ts";
import { type Cleanup, createCleanup } from "./cleanup.ts";
import { type Attempts, type Bell, keepValue, type Queue } from "./company.ts";
import type { Hold } from "./hold/hold.ts";
import type { Deferred } from "./hold/promises.ts";
import type { Lend } from "./lender.ts";
import type { Intake, Program } from "./program.ts";
import type { Tracing } from "./tracing.ts";

/**
 * One call of a hatched function, or one attempt to hatch an egg inside a call
 * or a nest. A plain call leaves all that follows `result` unset.
 */
export interface Call extends Arguments, Supply, HasClosures {
  readonly program: Program;
  readonly cleanup: Cleanup;
  /** All the arguments, with those that a strict function does not take. */
  passed: unknown[];
  overrides: Overrides;
  plan: Plan;
  /** How many of the plan's steps have been taken. */
  taken: number;
  /** The step that was begun last. */
  step: Step | undefined;
  /** Set while the call awaits a promise of that step's. */
  opening: Opening | undefined;
  /** While `ending`, it waits for what still uses or opens its eggs. */
  phase: "opening" | "ending" | "closing" | "ended";
  result: unknown;

  signal: AbortSignal | undefined;
  closures: Map<object, Callable> | undefined;
  /** It has no tracer and none of what follows, so its steps just go in order. */
  isPlain: boolean;
  detour: Detour | undefined;
  company: Company | undefined;
  extras: Extras | undefined;
}

/** A node whose function has returned, but that has no value yet. */
export interface Opening {
  readonly step: OpenStep;
  /** What to wait for, unless the function returned an `around`. */
  readonly promise: PromiseLike<unknown> | undefined;
  readonly lend: Lend | undefined;
  /** Set if the promise is for this generator's first value. */
  readonly generator: AnyGenerator | undefined;
  readonly wasPromised: boolean;
  /** The promise's outcome has been dealt with, and it gives what is left. */
  readonly isResumed: boolean;
}

/** What a call keeps once it compiles for itself. */
export interface Detour {
  /** It stands at the end of the call's plan. */
  compiler: Compiler | undefined;
  /** Its plans follow from what only this call has done, so none is kept. */
  isPrivate: boolean;
  /** The nodes that ran before it went back, which need not run again. */
  readonly spares: Frame[];
}

/** What a call keeps once several things may be opening at a time. */
export interface Company {
  readonly bell: Bell;
  queue: Queue<Opening> | undefined;
  attempts: Attempts | undefined;
  /** For an attempt, the call or nest that gets what it opens. */
  readonly home: Call | undefined;
  /** For an attempt: the one that asked for it, and those that it asked for. */
  readonly asker?: Partial<Pick<Call, "company" | "detour" | "phase">>;
  readonly helpers?: Set<Call>;
}

/** What only some calls need, each for one feature. */
export interface Extras {
  /** Settles the caller's promise, which a held result does before the end. */
  delivery?: Deferred<unknown>;
  hold?: Hold;
  /** The streams that joined functions gave and that nobody has read yet. */
  unread?: Set<Node>;
  hasLazyEggs?: boolean;
  /** What the body threw, if `isSuccess` has accepted it. */
  success?: { readonly thrown: unknown };
  /** What lazy eggs have failed with, which `isSuccess` is not asked about. */
  providerFailures?: { objects: WeakSet<object>; others: Set<unknown> };
  /** The nodes whose values are not to be disposed of after all. */
  spared?: Set<Node>;
  /** The values and arguments, where there are too many to search. */
  seen?: Set<unknown> | undefined;
}

const NO_VALUES: unknown[] = [];

export function createCall(
  program: Program,
  intake: Intake,
  self: unknown,
  given: unknown[],
  args: unknown[],
  overrides: Overrides,
  tracing: Tracing | undefined,
): Call {
  const { isSync, cleanupTimeout } = program.options;
  return {
    program,
    intake,
    self,
    given,
    args,
    cleanup: createCleanup(isSync, cleanupTimeout, tracing),
    passed: given,
    overrides,
    values: NO_VALUES,
    target: undefined,
    claimed: 0,
    canGoBack: true,
    onRequest: undefined,
    interruption: undefined,
    // It gets one before its first step.
    plan: undefined!,
    taken: 0,
    step: undefined,
    opening: undefined,
    phase: "opening",
    result: undefined,
    signal: undefined,
    closures: undefined,
    isPlain: tracing === undefined,
    detour: undefined,
    company: undefined,
    extras: undefined,
  };
}

/** The call that closes what this one opens: itself, unless it is an attempt. */
export function homeOf(call: Call): Call {
  return call.company?.home ?? call;
}

export function detourOf(call: Call): Detour {
  call.isPlain = false;
  call.detour ??= {
    compiler: undefined,
    isPrivate: false,
    spares: [],
  };
  return call.detour;
}

export function extrasOf(call: Call): Extras {
  call.isPlain = false;
  call.extras ??= {};
  return call.extras;
}

/** Gives a node its value, and tells whatever waits for that. */
export function store(call: Call, node: Node, value: unknown): void {
  call.values[node.index] = value;
  if (call.isPlain === false) announce(call, node, value);
}

function announce(call: Call, node: Node, value: unknown): void {
  call.cleanup.tracing?.end(node);
  homeOf(call).extras?.seen?.add(value);
  if (call.company === undefined) return;

  const { bell, queue, attempts } = call.company;
  if (attempts && isObject(value)) keepValue(attempts, node.index, value);
  for (const step of queue?.blocked.get(node) ?? []) queue!.released.push(step);
  bell.ring();
}

export function throwIfAborted({ signal }: Call): void {
  if (signal !== undefined && signal.aborted) throw signal.reason;
}

/** Returns or throws what a call came to. */
export function resultOf({ cleanup, result }: Call): unknown {
  if (cleanup.hasFailed === true) throw cleanup.error;
  return result;
}

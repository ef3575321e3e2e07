/**
 * What this stage gives: steps, in order. A call stores their values by index.
 */
import type { Declaration, Injection, Question } from "../discover/mod.ts";
import type { EggHatchingError } from "../errors.ts";
import type { Frame, Input, Snapshot } from "./frame.ts";
import type { Node } from "./node.ts";

/**
 * The steps of a call, up to its end or to a step after which more has to be
 * compiled. Later calls use the same plan if their arguments fit it.
 */
export interface Plan {
  readonly steps: Step[];
  /**
   * The arguments that the steps take, or that decided which steps there are.
   */
  readonly reads: ArgumentRead[];
  /** What else has to stay true for a later call to use this plan. */
  readonly assumptions: (() => boolean)[];
  /**
   * The compiler's state `after` so many steps, from which it can start again.
   */
  readonly checkpoints: {
    readonly after: number;
    readonly snapshot: Snapshot;
  }[];
  /** If not, it depends on more than its reads and assumptions can say. */
  isReusable: boolean;
  /** How many values a call has after these steps. */
  size: number;
}

/** An argument, or a key of one. */
export interface ArgumentRead {
  readonly position: number;
  readonly key: string | undefined;
  /** Where it goes among the call's values, unless it was absent. */
  readonly index: number | undefined;
  /** Whether it had a value, if the plan depends on that. */
  readonly wasGiven: boolean | undefined;
}

export type Step = OpenStep | AskStep | LazyStep | FaultStep | SimpleStep;

interface BaseStep {
  /** The node that the step is about. */
  readonly node: Node;
  /** Where the compiler stood when it added the step. */
  readonly frame: Frame;
  /** The nodes whose values have to be ready first. */
  readonly needs: readonly Node[];
}

/**
 * Calls a provider. The hatched function is a node too, and this runs its body.
 */
export interface OpenStep extends BaseStep {
  readonly kind: "open";
  readonly invocation: Invocation;
}

/**
 * `ask` ends a plan: it asks a function for an egg, and the answer decides the
 * next plan. `conclude` follows a function whose body ran while it was asked.
 */
export interface AskStep extends BaseStep {
  readonly kind: "ask" | "conclude";
  readonly question: Question;
  /**
   * The plans that have followed it in earlier calls: by provider, then by
   * options.
   */
  nextPlans?: WeakMap<object, Map<string, Plan[]>>;
  readonly invocation: Invocation;
}

/** An egg that is compiled later, by itself: a lazy one, or one for a nest. */
export interface DeferredEgg {
  readonly egg: Declaration;
  /** The node that needs it. */
  readonly node: Node;
  readonly snapshot: Snapshot;
}

/** Gives a lazy egg's node its value, the function that hatches it. */
interface LazyStep extends BaseStep, DeferredEgg {
  readonly kind: "lazy";
}

/**
 * Ends a plan with an error. The steps before it still run, and are cleaned up.
 */
interface FaultStep extends BaseStep {
  readonly kind: "fault";
  readonly error: EggHatchingError;
}

export interface SimpleStep extends BaseStep {
  readonly kind:
    /** Takes the node's value as the call's result. */
    | "finish"
    /** Takes the node's value as the call's signal. */
    | "signal"
    /** Checks what a guard has done. */
    | "before"
    /** Keeps the node's value from being disposed, for `dispose: false`. */
    | "keepOpen"
    /** Holds the stream that a hatched function gave as a provider. */
    | "holdStream"
    /** Waits for a node that another attempt is opening. */
    | "wait"
    /** Ends a plan, so that the next one sees what other attempts have done. */
    | "pause";
  /**
   * For a `wait`: if this becomes true, the wait ends and the egg is compiled
   * again.
   */
  readonly wouldDeadlock?: () => boolean;
}

/** How to call a node's function. */
export interface Invocation extends Injection {
  readonly node: Node;
  /** How many arguments to pass. Without it, all of the caller's are passed. */
  readonly arity: number | undefined;
  /** The objects to make for a provider's destructured parameters. */
  readonly objects: readonly {
    readonly position: number;
    /** Set if the object starts with the caller's keys, all but these. */
    readonly allKeysBut: ReadonlySet<string> | undefined;
    /** A table's function gets the getters and methods of the arguments too. */
    readonly isForTable: boolean;
  }[];
  /** The values that are passed as arguments or keys. */
  readonly inputs: readonly Input[];
  /** The values that its `Egg(…)` defaults return. */
  readonly eggs: readonly Input[];
}

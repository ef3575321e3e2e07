/** What this stage gives: steps, in order, with numbered inputs. */
import type { Declaration, Question, Target } from "../discover/mod.ts";
import type { EggHatchingErrorCode } from "../errors.ts";
import type { Frame, Input, Point } from "./frame.ts";
import type { Node } from "./node.ts";

/** The steps of a call, up to its end or to one that needs an answer. */
export interface Plan {
  readonly steps: readonly Step[];
  /** The arguments that the steps take, or that decided what they are. */
  readonly reads: readonly Read[];
  /** What else has to stay true for a later call to use this plan. */
  readonly assumptions: readonly (() => boolean)[];
  /** If not, it depends on more than its reads and assumptions can say. */
  readonly isReusable: boolean;
  /** How many values a call has after these steps. */
  readonly size: number;
  /** The points from which to compile on, in place of the steps after them. */
  readonly checkpoints: readonly Checkpoint[];
}

export interface Checkpoint {
  /** How many steps come before it. */
  readonly after: number;
  readonly point: Point;
}

/** An argument, or a key of one. */
export interface Read {
  readonly position: number;
  readonly key: string | undefined;
  /** Where it goes among the call's values. */
  readonly index: number;
  /** Whether there was a value, if the plan depends on that. */
  readonly wasGiven: boolean | undefined;
}

export type Step = OpenStep | AskStep | LazyStep | FaultStep | NodeStep;

interface BaseStep {
  /** The frame of the node that it is about. */
  readonly frame: Frame;
  readonly node: Node;
  /** The nodes whose values have to be ready first. */
  readonly needs: readonly Node[];
}

/** Runs a provider or the body. */
export interface OpenStep extends BaseStep {
  readonly kind: "open";
  /** There is none if the function has already run, when it was asked. */
  readonly invocation: Invocation | undefined;
}

/**
 * `ask` ends a plan with a question, whose answer decides the steps after it.
 * `conclude` follows a function that ran although it was only being asked.
 */
export interface AskStep extends BaseStep {
  readonly kind: "ask" | "conclude";
  readonly question: Question;
  readonly invocation: Invocation;
}

/** Gives the node a function that hatches its egg from this point. */
export interface LazyStep extends BaseStep {
  readonly kind: "lazy";
  readonly egg: Declaration;
  readonly point: Point;
}

/** Ends a plan with an error, after the effects of the steps before it. */
export interface FaultStep extends BaseStep {
  readonly kind: "fault";
  readonly fault: Fault;
}

export interface Fault {
  readonly code: EggHatchingErrorCode;
  readonly message: string;
  readonly path: string[];
}

export interface NodeStep extends BaseStep {
  readonly kind:
    /** Goes on only once the node has its value. */
    | "wait"
    /** Takes the node's value as the call's signal. */
    | "watch"
    /** Keeps the node's value from being disposed of. */
    | "spare"
    /** Holds the stream that a joined function gave. */
    | "relay"
    /** Ends a plan, so that the next one sees what other attempts have done. */
    | "pause"
    /** Takes the node's value as the result. */
    | "finish";
}

/** How to call a node's function. */
export interface Invocation extends Target {
  /** The hatched function gets the caller's `this` and arguments. */
  readonly isRoot: boolean;
  /** It is a provider that `nest.share` made. */
  readonly isShare: boolean;
  readonly receiver: unknown;
  readonly arity: number;
  /** It is called with no arguments. */
  readonly isBare: boolean;
  readonly objects: readonly NewObject[];
  /** What goes into its arguments. */
  readonly inputs: readonly Input[];
  /** What its `Egg(…)` defaults return. */
  readonly eggs: readonly Input[];
}

/** An object that is made for a provider's keys. */
export interface NewObject {
  readonly position: number;
  /** Set if it starts with the caller's keys, all but these. */
  readonly allKeysBut: ReadonlySet<string> | undefined;
  /** A table's function gets the getters and methods of the arguments too. */
  readonly isForTable: boolean;
}

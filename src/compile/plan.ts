/** What this stage gives: steps, in order, with numbered inputs. */
import type { Declaration, Question, Recipe, Target } from "../discover/mod.ts";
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
  /** Where it goes among the call's values, unless it was absent. */
  readonly index: number | undefined;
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
  readonly invocation: Invocation;
}

/**
 * `ask` ends a plan with a question, whose answer decides the steps after it.
 * `conclude` follows a function that ran although it was only being asked.
 */
export interface AskStep extends BaseStep {
  readonly kind: "ask" | "conclude";
  readonly question: Question;
  readonly invocation: Invocation;
  /** Where the run stage keeps the plans that have followed, by provider. */
  sequels: WeakMap<object, Sequels[]> | undefined;
  /** The templates of the new functions that it has been answered with. */
  readonly templates: Recipe[];
}

/** The plans that have followed one question, for one egg. */
export interface Sequels {
  readonly egg: Declaration;
  readonly plans: Plan[];
}

/** One egg to hatch by itself: a lazy one, or one for a nest. */
export interface Errand {
  readonly egg: Declaration;
  /** The node that needs it. */
  readonly node: Node;
  readonly point: Point;
}

/** Gives the node a function that hatches its egg from this point. */
export interface LazyStep extends BaseStep, Errand {
  readonly kind: "lazy";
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
  /** It is the fault of one scope's overrides, and not of the providers. */
  readonly isScoped?: boolean;
}

export interface NodeStep extends BaseStep {
  readonly kind:
    /** Goes on only once the node has its value. */
    | "wait"
    /** Takes the node's value as the call's signal. */
    | "signal"
    /** Goes on only once the guard has passed. */
    | "before"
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
  /** A template gets the call, and so does a nest's provider. */
  readonly calledOn: "provider" | "this" | "call";
  /** The provider, if it is an object with `hatch`. */
  readonly receiver: unknown;
  /** The hatched function gets the caller's arguments, and a provider new ones. */
  readonly passes:
    | "nothing"
    | "inputs"
    | "arguments"
    | "arguments without context";
  readonly arity: number;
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

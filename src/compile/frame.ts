/**
 * The compiler's state. None of it is ever changed in place, so a call can go
 * back to any earlier state and compile on from there.
 */
import type { FunctionInfo, Parameter, Question } from "../discover/mod.ts";
import type { List } from "../list.ts";
import type { Node } from "./node.ts";

/** A node whose parameters are being filled, like a frame of a call stack. */
export interface Frame {
  readonly node: Node;
  /** The node's function. A trial may revise this, but not `node.info`. */
  readonly info: FunctionInfo;
  /**
   * The index of the next parameter. The eggs of options have negative ones.
   */
  readonly cursor: number;
  /** The parameters that have been filled. */
  readonly inputs: List<Input>;
  /** The positions for which an object of keys is made. */
  readonly objects: readonly number[];
  /** The names that it has looked up. */
  readonly uses: List<NameUse>;
  /**
   * The latest egg under a key, or strict function, on the path. Two frames
   * with the same one show a strict node the same keys.
   */
  readonly keyScope: object | undefined;
  /** The last question that its function has answered. */
  readonly asked: Question | undefined;
  /** The state in which its dependant waits. The hatched function has none. */
  readonly parent: Snapshot | undefined;
  /** Set if its egg's provider is only assumed. */
  readonly assumed: AssumedEgg | undefined;
}

/** A state from which the compiler can resume. */
export interface Snapshot {
  readonly frame: Frame;
  /**
   * All eggs so far. If an egg's provider was compiled for it, `frame` is that
   * provider's last.
   */
  readonly eggs: List<
    { readonly input: Input; readonly frame: Frame | undefined }
  >;
}

/** Says which of a call's values fills a parameter. */
export interface Input {
  /** The node whose parameter it is. */
  readonly dependant: Node;
  readonly parameter: Parameter;
  /** The parameter's key, or one of those that a rest key takes. */
  readonly key: string | undefined;
  readonly index: number;
  /** The node that gives the value, unless the caller does. */
  readonly source: Node | undefined;
  readonly assumed: AssumedEgg | undefined;
}

/**
 * A fixed egg whose provider is opened on the assumption that its variable has
 * not been reassigned. That shows only when its `Egg(…)` is evaluated.
 */
export interface AssumedEgg {
  /** What `Egg(…)` is expected to be given. */
  readonly argument: unknown;
  /** The state to go back to if it is given something else. */
  readonly snapshot: Snapshot;
}

/** A name that a node has looked up. */
export interface NameUse {
  readonly parameter: Parameter;
  readonly isStrict: boolean;
  /** It is the key of a strict function's egg, so the caller cannot give it. */
  readonly isHidden?: boolean;
  readonly origin: Origin;
}

/**
 * Where a name's value was found. Two lookups with one origin get the same
 * value in every call. A symbol equals no other origin.
 */
export type Origin =
  | Node
  | "key"
  | "position"
  | "default"
  | "missing"
  // For `{ ...rest }`, which takes all the keys that it sees.
  | Frame["keyScope"]
  | symbol;

/** The frame's next parameter, unless all are filled. */
export function parameterOf({ info, cursor }: Frame): Parameter | undefined {
  return cursor < 0
    ? info.options!.optionEggs.at(cursor)
    : info.parameters[cursor];
}

/** A node's first frame. */
export function createFrame(
  node: Node,
  parent?: Snapshot,
  assumed?: AssumedEgg,
): Frame {
  const { info } = node;
  return {
    node,
    info,
    cursor: 0 - (info.options?.optionEggs.length ?? 0),
    inputs: undefined,
    objects: [],
    uses: undefined,
    keyScope: info.options?.strict ? node : parent?.frame.keyScope,
    asked: undefined,
    parent,
    assumed,
  };
}

/** The frames from the hatched function's down to this one. */
export function framesTo(last: Frame): Frame[] {
  const frames = [last];
  for (let at = last.parent; at; at = at.frame.parent) frames.push(at.frame);
  return frames.reverse();
}

export function createInput(
  { node }: Frame,
  parameter: Parameter,
  { index, source }: { index: number; source?: Node | undefined },
  key = parameter.key,
  assumed?: AssumedEgg,
): Input {
  return { dependant: node, parameter, key, index, source, assumed };
}

/**
 * How far compiling has got. None of this data ever changes, so a call can go
 * back to any point and compile on from there.
 */
import type { Parameter, Question, Recipe } from "../discover/mod.ts";
import type { List } from "../list.ts";
import type { Node } from "./node.ts";

/** A node whose parameters are being filled. */
export interface Frame {
  readonly node: Node;
  /** The node's recipe, as it is known by now. */
  readonly recipe: Recipe;
  /** The next parameter. The eggs of `signal` and `before` count up to zero. */
  readonly cursor: number;
  readonly inputs: List<Input>;
  /** The positions that take a new object. */
  readonly objects: readonly number[];
  /** The names that it has looked for outside itself. */
  readonly uses: List<Use>;
  /** It is another object whenever a strict node would see other names. */
  readonly scope: object | undefined;
  /** The last question that it has answered. */
  readonly asked: Question | undefined;
  /** Where the dependant stood. The hatched function has none. */
  readonly origin: Point | undefined;
  readonly trust: Trust | undefined;
}

/** All that is needed to compile on. */
export interface Point {
  readonly frame: Frame;
  readonly hatched: List<Hatched>;
}

/** An egg that has its value, with its node's last frame if that was new. */
export interface Hatched {
  readonly input: Input;
  readonly frame: Frame | undefined;
}

/** Says which of a call's values fills a parameter. */
export interface Input {
  readonly owner: Node;
  readonly parameter: Parameter;
  readonly position: number;
  readonly key: string | undefined;
  readonly index: number;
  /** The node that gives the value, unless the caller does. */
  readonly source: Node | undefined;
  readonly trust: Trust | undefined;
  /** What `Egg(…)` has to be given, if the egg is taken on trust. */
  readonly expected: unknown;
}

/** A fixed egg is opened before its variable can be checked. */
export interface Trust {
  readonly subject: unknown;
  /** Where to go back to if the variable has changed. */
  readonly origin: Point;
}

/** A name that a node has looked for, and the place where it was found. */
export interface Use {
  readonly parameter: Parameter;
  readonly isStrict: boolean;
  /** It is the key of a strict function's egg, so the caller cannot give it. */
  readonly isHidden?: boolean;
  readonly place: unknown;
}

export function parameterOf({ recipe, cursor }: Frame): Parameter | undefined {
  return cursor < 0
    ? recipe.terms!.duties.at(cursor)
    : recipe.parameters[cursor];
}

/** A node's first frame. */
export function createFrame(node: Node, origin?: Point, trust?: Trust): Frame {
  const { recipe } = node;
  return {
    node,
    recipe,
    cursor: 0 - (recipe.terms?.duties.length ?? 0),
    inputs: undefined,
    objects: [],
    uses: undefined,
    scope: recipe.terms?.isStrict ? node : origin?.frame.scope,
    asked: undefined,
    origin,
    trust,
  };
}

/** The frames from the hatched function's down to this one. */
export function framesTo(last: Frame): Frame[] {
  const frames = [last];
  for (let at = last.origin; at; at = at.frame.origin) frames.push(at.frame);
  return frames.reverse();
}

export function createInput(
  { node }: Frame,
  parameter: Parameter,
  { index, source }: { index: number; source?: Node | undefined },
  trust?: Trust,
  key = parameter.key,
): Input {
  const { position } = parameter;
  const expected = trust?.subject;
  return {
    owner: node,
    parameter,
    position,
    key,
    index,
    source,
    trust,
    expected,
  };
}

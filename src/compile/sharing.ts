/**
 * In a strict call, two eggs share a run only if each name that the provider
 * takes, itself or through its eggs, comes from the same place.
 */
import { eggKeysOf, type Parameter } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import { placeOf } from "./fill.ts";
import type { Frame, Input, Use } from "./frame.ts";
import { type Node, UNKNOWN } from "./node.ts";
import type { Errand } from "./plan.ts";
import type { Graph } from "./graph.ts";
import type { Names } from "./names.ts";

/** Compiles a lazy egg on the side. Gives its node, if that needs no call. */
export type Sketcher = (errand: Errand, sketchpad: Graph) => Node | undefined;

/** The names that an egg takes. If they are not known, it may take any. */
type UsesOfEgg = (source: Node) => readonly Use[] | undefined;

const EVERY_NAME = { role: "rest" } as Parameter;
const NOWHERE = Symbol();

const errands = new WeakMap<Node, Errand>();

/** A provider takes the names that its lazy eggs would take too. */
export function noteLazy(errand: Errand): void {
  errands.set(errand.node, errand);
}

/** The names that a finished node and its eggs took from outside it. */
export function usesOf(
  frame: Frame,
  graph: Graph,
  sketch: Sketcher,
): readonly Use[] {
  return graph.uses.get(frame) ?? findUses(frame, graph, sketch);
}

function findUses(frame: Frame, graph: Graph, sketch: Sketcher): Use[] {
  function usesOfEgg(source: Node): readonly Use[] | undefined {
    if (source.index === UNKNOWN) return [];
    const errand = errands.get(source);
    const home = errand ? graph.sketchpad : graph;
    const node = errand ? sketch(errand, home) : source;
    const last = node && home.entryOf(node)?.frame;
    return last && usesOf(last, home, sketch);
  }
  const uses = collectUses(frame, usesOfEgg);
  graph.uses.set(frame, uses);
  return uses;
}

function collectUses(frame: Frame, usesOfEgg: UsesOfEgg): Use[] {
  const { node, recipe, origin } = frame;
  const outerScope = origin!.frame.scope;
  const outer = new Map<string, Use[]>();
  /** The node's own eggs so far, by name. */
  const own = new Map<string | undefined, Input>();
  const ownKeyed = new Map<string | undefined, Input>();
  const isStrictItself = recipe.terms?.isStrict;
  const ownKeys = isStrictItself ? eggKeysOf(recipe) : [];
  let scope = isStrictItself ? node : outerScope;

  function add(made: Use): void {
    const { role, name, key, isOptional } = made.parameter;
    const keyedEgg = ownKeyed.get(key);
    const egg = made.isStrict ? keyedEgg : own.get(name);
    if (egg !== undefined && egg.source === made.place) return;
    // A loose call may have shared a run that never saw this node's egg.
    const use = keyedEgg ? { ...made, place: NOWHERE } : made;
    const isHidden = use.isHidden || ownKeys.includes(key!);
    const id = [role, name, key, isOptional, use.isStrict, isHidden].join();
    const alike = outer.get(id) ?? [];
    if (alike.every(({ place }) => place !== use.place)) {
      outer.set(id, [...alike, { ...use, isHidden }]);
    }
  }

  for (const input of itemsOf(frame.inputs)) {
    if (input.parameter.role !== "egg") continue;
    const unknown = {
      parameter: EVERY_NAME,
      isStrict: node.isStrict,
      place: scope,
    };
    for (const use of usesOfEgg(input.source!) ?? [unknown]) {
      // A strict node may share a loose run, and must go on seeing it strictly.
      const isStrict = use.isStrict || node.isStrict;
      if (use.parameter.role !== "rest") add({ ...use, isStrict });
      else add({ ...use, place: use.place === scope ? outerScope : NOWHERE });
    }
    own.set(input.parameter.name, input);
    if (input.key === undefined) continue;
    ownKeyed.set(input.key, input);
    scope = input;
  }
  for (const use of itemsOf(frame.uses)) add(use);
  return [...outer.values()].flat();
}

/** Whether an egg of this dependant would find these names in the same places. */
export function findsTheSame(
  uses: readonly Use[],
  dependant: Frame,
  names: Names,
  isSameCall: boolean,
): boolean {
  const { node, scope } = dependant;
  return uses.every(({ parameter, isStrict: wasStrict, isHidden, place }) => {
    const isStrict = node.isStrict || wasStrict;
    if (parameter.role === "rest") {
      return !isStrict || wasStrict && place === scope;
    }
    const hiddenKeys = isHidden ? new Set([parameter.key!]) : node.hiddenKeys;
    const seeker = { isStrict, hiddenKeys, parent: node };
    // Within one call, a caller's key is the same place with a value or without.
    const isOptional = parameter.isOptional || isSameCall;
    return placeOf(names.resolve(seeker, { ...parameter, isOptional })) ===
      place;
  });
}

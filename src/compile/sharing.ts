/**
 * In a strict call, two eggs share a run only if each name that the provider
 * takes, itself or through its eggs, comes from the same place.
 */
import type { Parameter } from "../discover/mod.ts";
import { itemsOf } from "../list.ts";
import { placeOf } from "./fill.ts";
import type { Frame, Use } from "./frame.ts";
import type { Node } from "./node.ts";
import type { Names } from "./names.ts";

/** The names that an egg takes. If they are not known, it may take any. */
export type UsesOfEgg = (source: Node) => readonly Use[] | undefined;

const EVERY_NAME = { role: "rest" } as Parameter;
const NOWHERE = Symbol();

const known = new WeakMap<Frame, readonly Use[]>();

/** The names that a finished node and its eggs took from outside it. */
export function usesOf(frame: Frame, usesOfEgg: UsesOfEgg): readonly Use[] {
  let uses = known.get(frame);
  if (!uses) {
    uses = collectUses(frame, usesOfEgg);
    known.set(frame, uses);
  }
  return uses;
}

function collectUses(frame: Frame, usesOfEgg: UsesOfEgg): Use[] {
  const { node, recipe, origin } = frame;
  const outerScope = origin!.frame.scope;
  const outer = new Map<string, Use[]>();
  /** The places of the node's own eggs so far, by name. */
  const own = new Map<string | undefined, unknown>();
  let scope = recipe.terms?.isStrict ? node : outerScope;

  function add(use: Use): void {
    const { role, name, key, isOptional } = use.parameter;
    const isOwn = own.has(name) && own.get(name) === use.place;
    const isHiddenHere = use.isStrict && use.place === "default" &&
      node.hiddenKeys.has(key!) && !node.parent!.hiddenKeys.has(key!);
    if (isOwn || isHiddenHere) return;
    const id = [role, name, key, isOptional, use.isStrict].join();
    const alike = outer.get(id) ?? [];
    if (alike.every(({ place }) => place !== use.place)) {
      outer.set(id, [...alike, use]);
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
      if (use.parameter.role !== "rest") add(use);
      else add({ ...use, place: use.place === scope ? outerScope : NOWHERE });
    }
    if (input.parameter.name !== undefined) {
      own.set(input.parameter.name, input.source);
    }
    if (input.key !== undefined) scope = input;
  }
  for (const use of itemsOf(frame.uses)) add(use);
  return [...outer.values()].flat();
}

/** Whether an egg of this dependant would find these names in the same places. */
export function findsTheSame(
  uses: readonly Use[],
  dependant: Frame,
  names: Names,
): boolean {
  const { node, scope } = dependant;
  return uses.every(({ parameter, isStrict: wasStrict, place }) => {
    const isStrict = node.isStrict || wasStrict;
    if (parameter.role === "rest") {
      return !isStrict || wasStrict && place === scope;
    }
    const seeker = { isStrict, hiddenKeys: node.hiddenKeys, parent: node };
    return placeOf(names.resolve(seeker, parameter)) === place;
  });
}

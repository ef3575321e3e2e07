/** What a node and its eggs ask of their dependants, worked out once for each. */
import {
  type Frame,
  type Given,
  type Input,
  Node,
  type Use,
} from "../../compile/mod.ts";
import { itemsOf } from "../../list.ts";
import type { Check, Rehearsal } from "./rehearsal.ts";

export interface Summary {
  /** The names that they take from outside. One stands for all that are alike. */
  readonly needs: readonly Need[];
  /** Where each name that is not strict comes from, inside or outside. */
  readonly places: ReadonlyMap<unknown, unknown>;
  /** How many nodes there are on the longest way down. */
  readonly height: number;
}

export interface Need extends Use {
  readonly taker: Node;
}

/** Meets a name on its way up, with the node's eggs so far, by name. */
export type Visitor = (need: Need, eggs: ReadonlyMap<unknown, Input>) => void;

/** The place of a name that depends on the way by which a node is reached. */
export const SEVERAL = Symbol();

const NOTHING: Summary = { needs: [], places: new Map(), height: 0 };
const ENDLESS: Summary = { ...NOTHING, height: Infinity };

export class Summaries {
  readonly #check: Check;
  readonly #known = new WeakMap<Node, Summary>();

  constructor(check: Check) {
    this.#check = check;
  }

  of(node: Node, rehearsal: Rehearsal): Summary {
    const target = node.egg.lazy && this.#check.targets.get(node) || node;
    const known = this.#known.get(target);
    const frame = rehearsal.opened.get(target)?.frame;
    if (known || !frame) return known ?? NOTHING;

    // Lazy eggs may lead back here.
    this.#known.set(target, ENDLESS);
    const summary = this.#summarize(frame, rehearsal);
    this.#known.set(target, summary);
    return summary;
  }

  #summarize(frame: Frame, rehearsal: Rehearsal): Summary {
    const needs = new Map<string, Need>();
    const places = new Map<unknown, unknown>();
    function notePlace(place: unknown, name: unknown): void {
      const isOnly = (places.get(name) ?? place) === place;
      places.set(name, isOnly ? place : SEVERAL);
    }

    this.visit(frame, rehearsal, (need, eggs) => {
      if (!findGiver(need, eggs)) needs.set(idOf(need), need);
      if (need.isStrict) return;
      const { name } = need.parameter;
      notePlace(need.place, name);
      notePlace(eggs.get(name)?.source ?? need.place, name);
    });
    let tallest = 0;
    for (const { source } of eggsOf(frame)) {
      const below = this.of(source!, rehearsal);
      below.places.forEach(notePlace);
      tallest = Math.max(tallest, below.height);
    }
    return { needs: [...needs.values()], places, height: tallest + 1 };
  }

  /** Visits the names that a node and its eggs take. */
  visit(frame: Frame, rehearsal: Rehearsal, visitor: Visitor): void {
    const eggs = new Map<unknown, Input>();
    for (const egg of eggsOf(frame)) {
      const { name } = egg.parameter;
      for (const need of this.of(egg.source!, rehearsal).needs) {
        visitor(need, eggs);
      }
      if (name !== undefined) eggs.set(name, egg);
    }
    for (const use of itemsOf(frame.uses)) {
      // A rest key takes whatever there is, so it is never at fault.
      if (use.parameter.role === "rest") continue;
      visitor({ ...use, taker: frame.node }, eggs);
    }
  }
}

/** The one of these eggs that gives the name its value, if one does. */
export function findGiver(
  { parameter, place, isStrict }: Use,
  eggs: ReadonlyMap<unknown, Input>,
): Input | undefined {
  const egg = eggs.get(parameter.name);
  const isHidden = isStrict && egg?.key === undefined;
  return egg?.source === place && !isHidden ? egg : undefined;
}

/** Whether the name has no value, so that its default is taken. */
export function isDefaulted({ parameter, place }: Use, given: Given): boolean {
  return place === "key" ? !given.has(0, parameter.name) : place === "default";
}

function eggsOf({ inputs }: Frame): Input[] {
  return itemsOf(inputs).filter(({ parameter }) => parameter.role === "egg");
}

function idOf({ parameter, isStrict, place }: Use): string {
  const { name, key, isOptional } = parameter;
  const where = place instanceof Node ? place.index : place;
  return JSON.stringify([name, key, isOptional, isStrict, where]);
}

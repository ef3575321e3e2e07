/** What a node and its eggs ask of their dependants, worked out once for each. */
import type { Frame, Input, Use } from "../../compile/mod.ts";
import { Node } from "../../compile/mod.ts";
import { itemsOf } from "../../list.ts";
import type { Check, Rehearsal } from "./rehearsal.ts";

export interface Summary {
  /** The names that they take from outside. One stands for all that are alike. */
  readonly needs: readonly Need[];
  /** How many nodes there are on the longest way down. */
  readonly height: number;
}

export interface Need extends Use {
  readonly taker: Node;
}

/** Meets a name on its way up, with the node's eggs so far, by name. */
export type Visitor = (need: Need, eggs: ReadonlyMap<unknown, Input>) => void;

const NOTHING: Summary = { needs: [], height: 0 };
const ENDLESS: Summary = { needs: [], height: Infinity };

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
    const needs = new Map<string, Need>();
    const height = this.visit(frame, rehearsal, (need, eggs) => {
      if (!findGiver(need, eggs)) needs.set(idOf(need), need);
    });
    const summary = { needs: [...needs.values()], height };
    this.#known.set(target, summary);
    return summary;
  }

  /** Visits the names that a node and its eggs take, and gives its height. */
  visit(frame: Frame, rehearsal: Rehearsal, visitor: Visitor): number {
    const eggs = new Map<unknown, Input>();
    let tallest = 0;
    for (const input of itemsOf(frame.inputs)) {
      const { role, name } = input.parameter;
      if (role !== "egg") continue;
      const { needs, height } = this.of(input.source!, rehearsal);
      for (const need of needs) visitor(need, eggs);
      tallest = Math.max(tallest, height);
      if (name !== undefined) eggs.set(name, input);
    }
    for (const use of itemsOf(frame.uses)) {
      // A rest key takes whatever there is, so it is never at fault.
      if (use.parameter.role === "rest") continue;
      visitor({ ...use, taker: frame.node }, eggs);
    }
    return tallest + 1;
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

function idOf({ parameter, isStrict, place }: Use): string {
  const { name, key, isOptional } = parameter;
  const where = place instanceof Node ? place.index : place;
  return JSON.stringify([name, key, isOptional, isStrict, where]);
}

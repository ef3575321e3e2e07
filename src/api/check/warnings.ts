/** Finds wiring that works, but may not do what was meant. */
import { type Frame, type Given, type Input, Node } from "../../compile/mod.ts";
import { mayHideEggs, type Parameter, type Peek } from "../../discover/mod.ts";
import { itemsOf } from "../../list.ts";
import type { EggWarning } from "../types/mod.ts";
import type { Rehearsal } from "./rehearsal.ts";
import {
  findGiver,
  isDefaulted,
  type Need,
  type Summaries,
} from "./summaries.ts";

const UNSEEN = "cannot be seen without a call, so it was not checked.";
const HIDDEN =
  "is bound, wrapped or built below ES2018, or takes ...args, so it may have eggs that were not checked. Name its parameters, or use a table.";
const ANEW =
  "has a provider that is made anew in each call, so it keeps no state, is not shared and cannot be overridden. Make it once, outside the parameter list.";
const USE_KEYS = "Use keys, or make the function strict.";
const RENAMED =
  `is a position that goes by its name, which a minifier changes. ${USE_KEYS}`;
const IN_DOUBT =
  `has no value, and would be missing once a minifier renames the positions above it. ${USE_KEYS}`;

export class Warnings {
  readonly all: EggWarning[] = [];
  readonly #peek: Peek;
  readonly #summaries: Summaries;
  /** The codes by parameter, so that a shared provider is warned of once. */
  readonly #codes = new Map<Parameter, Set<string>>();

  constructor(peek: Peek, summaries: Summaries) {
    this.#peek = peek;
    this.#summaries = summaries;
  }

  add(rehearsal: Rehearsal): void {
    for (const { node, question } of rehearsal.unseen) {
      this.#warn("dynamic", node, question.parameter, UNSEEN);
    }
    for (const [node, { frame, site }] of rehearsal.opened) {
      for (const { parameter } of itemsOf(frame.inputs)) {
        const isNew = parameter.role === "egg" &&
          this.#peek.at(frame.recipe).get(parameter)?.isMadeAnew;
        if (isNew) this.#warn("dynamic", node, parameter, ANEW);
      }
      this.#summaries.visit(frame, rehearsal, (need, eggs) => {
        if (need.isStrict) this.#ofStrict(need, eggs, frame, site.given);
        else this.#ofLoose(need, eggs, frame, site.given);
      });
      if (!node.parent && mayHideEggs(frame.recipe)) {
        const message = `${node.name} ${HIDDEN}`;
        this.all.push({ code: "dynamic", path: node.path(), message });
      }
      const isTop = node.depth === (site.nest ? 1 : 0);
      if (isTop) this.#ofCaptures(node, rehearsal);
    }
  }

  #ofStrict(
    need: Need,
    eggs: ReadonlyMap<unknown, Input>,
    frame: Frame,
    given: Given,
  ): void {
    const { name } = need.parameter;
    const position = eggs.get(name)?.parameter ??
      (isDefaulted(need, given) ? findArgument(frame, name) : undefined);
    if (!position || position.key !== undefined) return;
    const reason =
      `is a position, which gives no value in a strict call, but ${need.taker.name} asks for that name. Use a key or an Egg(…).`;
    this.#warn("position", frame.node, position, reason);
  }

  #ofLoose(
    need: Need,
    eggs: ReadonlyMap<unknown, Input>,
    frame: Frame,
    given: Given,
  ): void {
    const { parameter, place, taker } = need;
    const giver = place === "position"
      ? findArgument(frame, parameter.name)
      : findGiver(need, eggs)?.parameter;
    if (giver) this.#ofPosition(frame.node, giver);

    if (!isDefaulted(need, given)) return this.#ofPosition(taker, parameter);
    const followsPosition = frame.recipe.parameters.some((each) =>
      isArgument(frame, each) || each.key === undefined && eggs.has(each.name)
    );
    if (followsPosition || parameter.key === undefined) {
      this.#warn("position", taker, parameter, IN_DOUBT);
    }
  }

  /** A name that no dependant has given has come from another branch. */
  #ofCaptures(top: Node, rehearsal: Rehearsal): void {
    for (const need of this.#summaries.of(top, rehearsal).needs) {
      const { parameter, place, taker } = need;
      if (need.isStrict || !(place instanceof Node)) continue;
      if (parameter.isOptional) {
        const reason =
          `gives way to ${place.name}, an egg of another branch. Rename one, or make the function strict.`;
        this.#warn("capture", taker, parameter, reason);
      }
      const { origin } = rehearsal.opened.get(taker)!.frame;
      const egg = itemsOf(origin!.hatched).findLast(({ input }) =>
        input.parameter.name === parameter.name
      )?.input;
      if (egg) this.#ofPosition(egg.owner, egg.parameter);
    }
  }

  #ofPosition(node: Node, parameter: Parameter): void {
    if (parameter.key !== undefined) return;
    this.#warn("position", node, parameter, RENAMED);
  }

  #warn(
    code: EggWarning["code"],
    node: Node,
    parameter: Parameter,
    reason: string,
  ): void {
    const codes = this.#codes.get(parameter) ?? new Set();
    if (codes.has(code)) return;
    this.#codes.set(parameter, codes.add(code));
    const label = parameter.name ?? parameter.binding?.name ?? "a pattern";
    const message = `"${label}" of ${node.name} ${reason}`;
    this.all.push({ code, path: node.path(), message });
  }
}

/** Whether it is a position that the hatched function's caller fills. */
function isArgument({ origin }: Frame, { role, key }: Parameter): boolean {
  return !origin && role === "name" && key === undefined;
}

function findArgument(frame: Frame, name: unknown): Parameter | undefined {
  if (frame.origin || name === undefined) return;
  return frame.recipe.parameters
    .find((each) => each.name === name && isArgument(frame, each));
}

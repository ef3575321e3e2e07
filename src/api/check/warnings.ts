/** Finds wiring that works, but may not do what was meant. */
import { type Frame, type Given, type Input, Node } from "../../compile/mod.ts";
import {
  hidesSource,
  mayHideEggs,
  type Parameter,
  type Peek,
} from "../../discover/mod.ts";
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
const ALIASED =
  "may be an egg: its default is a call that is not spelled Egg(…), as in minified code. Such defaults were not checked, here or elsewhere. Check the source, not the build.";
const NO_KEYS =
  "is bound, proxied or compiled to bytecode, so its parameters cannot be read and it gets no keys. If it takes any, name them: ({ request }) => wrapped({ request }).";
const ANEW =
  "has a provider that is made anew in each call, so it keeps no state, is not shared and cannot be overridden. Make it once, outside the parameter list.";
const USE_KEYS = "Use keys, or make the function strict.";
const RENAMED =
  `is a position that goes by its name, which a minifier changes. ${USE_KEYS}`;
const IN_DOUBT =
  `has no value, and would be missing once a minifier renames the positions above it. ${USE_KEYS}`;

export class Warnings {
  /** By their contents, so that none comes twice. */
  readonly #all = new Map<unknown, EggWarning>();
  readonly #peek: Peek;
  readonly #summaries: Summaries;
  /** The codes by parameter, so that a shared provider is warned of once. */
  readonly #codes = new Map<Parameter, Set<string>>();
  /** What to call the hatched function that is being looked at. */
  #title = "";

  constructor(peek: Peek, summaries: Summaries) {
    this.#peek = peek;
    this.#summaries = summaries;
  }

  get all(): EggWarning[] {
    return [...this.#all.values()];
  }

  /** `key` is the function's key among the targets, if it has one. */
  add(rehearsal: Rehearsal, key: string): void {
    this.#title = key;
    for (const { node, question: { parameter, trial } } of rehearsal.unseen) {
      if (!trial) this.#warn("dynamic", node, parameter, UNSEEN);
      else this.#add("dynamic", node, labelOf(parameter), ALIASED, ALIASED);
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
        this.#add("dynamic", node, "", HIDDEN);
      }
      if (node.parent && hidesSource(frame.recipe)) {
        this.#add("dynamic", node, "", NO_KEYS, frame.recipe.fn);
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
    this.#add(code, node, labelOf(parameter), reason);
  }

  /** Of the warnings that have one `cause`, only the first is kept. */
  #add(
    code: EggWarning["code"],
    node: Node,
    prefix: string,
    reason: string,
    cause?: unknown,
  ): void {
    const path = node.path();
    if (this.#title && node.lineage()[0]!.recipe.terms) path[0] = this.#title;
    const message = `${prefix}${path.at(-1)} ${reason}`;
    const id = cause ?? `${path} ${message}`;
    if (!this.#all.has(id)) this.#all.set(id, { code, path, message });
  }
}

/** Starts a warning about a parameter: `"db" of `, or `"{ user }" of `. */
function labelOf({ name, binding, position }: Parameter): string {
  const keys = binding?.keys?.map((key) => key.name).join(", ");
  const label = name ?? binding?.name ?? (keys && `{ ${keys} }`);
  return label ? `"${label}" of ` : `Parameter ${position + 1} of `;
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

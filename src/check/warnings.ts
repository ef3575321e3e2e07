/** Finds wiring that works, but may not do what was meant. */
import {
  type Frame,
  type GivenArguments,
  type Input,
  Node,
} from "../compile/mod.ts";
import {
  describeKeys,
  hidesSource,
  mayHideEggs,
  type Parameter,
} from "../discover/mod.ts";
import { itemsOf, listIn } from "../list.ts";
import type { EggWarning } from "../types/mod.ts";
import type { Check, DryRun } from "./dry_run.ts";
import {
  findGiver,
  isDefaulted,
  type Summaries,
  type TakenName,
} from "./summaries.ts";

const UNSEEN = "cannot be seen without a call, so it was not checked.";
const HIDDEN =
  "takes ...args, or is bound, wrapped or built below ES2018, so it may have eggs that were not checked. Name its parameters, or use a table.";
const ALIASED =
  "is a call that cannot be told from an egg, as in minified code. Such defaults were not checked. Check before minifying.";
const NO_KEYS =
  "is bound, proxied or compiled to bytecode, so it gets no keys. Name them: ({ id }) => wrapped({ id }).";
const ANEW =
  "has a provider that is made anew in each call, so it is not shared and cannot be overridden. Make it once, outside the parameters.";
const USE_KEYS = "Use keys, or make the function strict.";
const RENAMED =
  `is a position that goes by its name, which a minifier changes. ${USE_KEYS}`;
const MISSING_IF_MINIFIED =
  `has no value, and would be missing once a minifier renames the positions above it. ${USE_KEYS}`;

export class Warnings {
  /** By their contents, so that none comes twice. */
  readonly all: Map<unknown, EggWarning> = new Map();
  readonly #check: Check;
  readonly #summaries: Summaries;
  /** The codes by parameter, so that a shared provider is warned of once. */
  readonly #codes = new Map<Parameter, string[]>();
  /** What to call the hatched function that is being looked at. */
  #title = "";

  constructor(check: Check, summaries: Summaries) {
    this.#check = check;
    this.#summaries = summaries;
  }

  /** `key` is the function's key among the targets, if it has one. */
  add(dryRun: DryRun, key: string): void {
    this.#title = key;
    for (const { node, question: { parameter, trial } } of dryRun.unanswered) {
      if (!trial) this.#warn("dynamic", node, parameter, UNSEEN);
      else this.#add("dynamic", node, labelOf(parameter), ALIASED, ALIASED);
    }
    for (const [node, { frame, lifetime }] of dryRun.opened) {
      for (const { parameter } of itemsOf(frame.inputs)) {
        const isNew = parameter.role === "egg" &&
          this.#check.previewOf(frame.info, parameter)?.isMadeAnew;
        if (isNew) this.#warn("dynamic", node, parameter, ANEW);
      }
      this.#summaries.visit(frame, dryRun, (use, eggs) => {
        if (use.isStrict) {
          this.#checkStrictName(use, eggs, frame, lifetime.given);
        } else this.#checkLooseName(use, eggs, frame, lifetime.given);
      });
      if (!node.parent && mayHideEggs(frame.info)) {
        this.#add("dynamic", node, "", HIDDEN);
      }
      if (node.parent && hidesSource(frame.info)) {
        this.#add("dynamic", node, "", NO_KEYS, frame.info.fn);
      }
      const isTop = node.depth === (lifetime.nest ? 1 : 0);
      if (isTop) this.#checkOtherBranches(node, dryRun);
    }
  }

  #checkStrictName(
    use: TakenName,
    eggs: ReadonlyMap<unknown, Input>,
    frame: Frame,
    given: GivenArguments,
  ): void {
    const { name } = use.parameter;
    const position = eggs.get(name)?.parameter ??
      (isDefaulted(use, given) ? findArgument(frame, name) : undefined);
    if (!position || position.key !== undefined) return;
    const reason =
      `is a position, which gives no value in a strict call, but ${use.taker.name} asks for that name. Use a key or an Egg(…).`;
    this.#warn("position", frame.node, position, reason);
  }

  #checkLooseName(
    use: TakenName,
    eggs: ReadonlyMap<unknown, Input>,
    frame: Frame,
    given: GivenArguments,
  ): void {
    const { parameter, origin, taker } = use;
    const giver = origin === "position"
      ? findArgument(frame, parameter.name)
      : findGiver(use, eggs)?.parameter;
    if (giver) this.#warnIfPosition(frame.node, giver);

    if (!isDefaulted(use, given)) {
      return this.#warnIfPosition(taker, parameter);
    }
    const followsPosition = frame.info.parameters.some((each) =>
      isArgument(frame, each) || each.key === undefined && eggs.has(each.name)
    );
    if (followsPosition || parameter.key === undefined) {
      this.#warn("position", taker, parameter, MISSING_IF_MINIFIED);
    }
  }

  /** A name that no dependant has given has come from another branch. */
  #checkOtherBranches(top: Node, dryRun: DryRun): void {
    for (const use of this.#summaries.of(top, dryRun).names) {
      const { parameter, origin, taker } = use;
      if (use.isStrict || !(origin instanceof Node)) continue;
      if (parameter.isOptional) {
        const reason =
          `gives way to ${origin.name}, an egg of another branch. Rename one, or make the function strict.`;
        this.#warn("capture", taker, parameter, reason);
      }
      const { parent } = dryRun.opened.get(taker)!.frame;
      const egg = itemsOf(parent!.eggs).findLast(({ input }) =>
        input.parameter.name === parameter.name
      )?.input;
      if (egg) this.#warnIfPosition(egg.dependant, egg.parameter);
    }
  }

  #warnIfPosition(node: Node, parameter: Parameter): void {
    if (parameter.key !== undefined) return;
    this.#warn("position", node, parameter, RENAMED);
  }

  #warn(
    code: EggWarning["code"],
    node: Node,
    parameter: Parameter,
    reason: string,
  ): void {
    const codes = listIn(this.#codes, parameter);
    if (codes.includes(code)) return;
    codes.push(code);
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
    if (this.#title && node.lineage()[0]!.info.options) path[0] = this.#title;
    const message = `${prefix}${path.at(-1)} ${reason}`;
    const id = cause ?? `${path} ${message}`;
    if (!this.all.has(id)) this.all.set(id, { code, path, message });
  }
}

/** Starts a warning about a parameter: `"db" of `, or `"{ user }" of `. */
function labelOf({ name, binding }: Parameter): string {
  const label = name ?? binding?.name ??
    (binding?.keys ? describeKeys(binding.keys.map((key) => key.name)) : "[…]");
  return `"${label}" of `;
}

/** Whether it is a position that the hatched function's caller fills. */
function isArgument({ parent }: Frame, { role, key }: Parameter): boolean {
  return !parent && role === "name" && key === undefined;
}

function findArgument(frame: Frame, name: unknown): Parameter | undefined {
  if (frame.parent || name === undefined) return;
  return frame.info.parameters
    .find((each) => each.name === name && isArgument(frame, each));
}

/**
 * The names that a node and its eggs take from outside, worked out once for
 * each node.
 */
import {
  type Frame,
  type GivenArguments,
  type Input,
  type NameUse,
  Node,
} from "../compile/mod.ts";
import { itemsOf } from "../list.ts";
import type { Check, DryRun } from "./dry_run.ts";

interface Summary {
  /**
   * The names that they take from outside. One stands for all that are alike.
   */
  readonly names: readonly TakenName[];
  /** Where each name that is not strict comes from, inside or outside. */
  readonly origins: ReadonlyMap<unknown, unknown>;
  /** How many nodes there are on the longest way down. */
  readonly height: number;
}

/** A name, and the provider that takes it. */
export interface TakenName extends NameUse {
  readonly taker: Node;
}

/**
 * Gets a name that is taken, and those eggs of the node that come before its
 * taker.
 */
type Visitor = (use: TakenName, eggs: ReadonlyMap<unknown, Input>) => void;

/** The origin of a name that comes from more than one place. */
export const SEVERAL = Symbol();

const NOTHING: Summary = { names: [], origins: new Map(), height: 0 };
const ENDLESS: Summary = { ...NOTHING, height: Infinity };

export class Summaries {
  readonly #check: Check;
  readonly #known = new WeakMap<Node, Summary>();

  constructor(check: Check) {
    this.#check = check;
  }

  of(node: Node, dryRun: DryRun): Summary {
    const target = node.egg.lazy && this.#check.targets.get(node) || node;
    const known = this.#known.get(target);
    const frame = dryRun.opened.get(target)?.frame;
    if (known || !frame) return known ?? NOTHING;

    // Lazy eggs may lead back here.
    this.#known.set(target, ENDLESS);
    const names = new Map<string, TakenName>();
    const origins = new Map<unknown, unknown>();
    function noteOrigin(origin: unknown, name: unknown): void {
      const isOnly = (origins.get(name) ?? origin) === origin;
      origins.set(name, isOnly ? origin : SEVERAL);
    }

    this.visit(frame, dryRun, (use, eggs) => {
      if (!findGiver(use, eggs)) names.set(idOf(use), use);
      if (use.isStrict) return;
      const { name } = use.parameter;
      noteOrigin(use.origin, name);
      noteOrigin(eggs.get(name)?.source ?? use.origin, name);
    });
    let tallest = 0;
    for (const { source } of eggsOf(frame)) {
      const below = this.of(source!, dryRun);
      below.origins.forEach(noteOrigin);
      tallest = Math.max(tallest, below.height);
    }
    const summary = {
      names: [...names.values()],
      origins,
      height: tallest + 1,
    };
    this.#known.set(target, summary);
    return summary;
  }

  /** Visits the names that a node and its eggs take. */
  visit(frame: Frame, dryRun: DryRun, visitor: Visitor): void {
    const eggs = new Map<unknown, Input>();
    for (const egg of eggsOf(frame)) {
      const { name } = egg.parameter;
      for (const use of this.of(egg.source!, dryRun).names) {
        visitor(use, eggs);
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
  { parameter, origin, isStrict }: NameUse,
  eggs: ReadonlyMap<unknown, Input>,
): Input | undefined {
  const egg = eggs.get(parameter.name);
  const isHidden = isStrict && egg?.key === undefined;
  return egg?.source === origin && !isHidden ? egg : undefined;
}

/** Whether the name has no value, so that its default is taken. */
export function isDefaulted(
  { parameter, origin }: NameUse,
  given: GivenArguments,
): boolean {
  return origin === "key"
    ? !given.has(0, parameter.name)
    : origin === "default";
}

function eggsOf({ inputs }: Frame): Input[] {
  return itemsOf(inputs).filter(({ parameter }) => parameter.role === "egg");
}

function idOf({ parameter, isStrict, origin }: NameUse): string {
  const { name, key, isOptional } = parameter;
  const where = origin instanceof Node ? origin.index : origin;
  return JSON.stringify([name, key, isOptional, isStrict, where]);
}

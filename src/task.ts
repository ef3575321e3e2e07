import { type Declaration, nameOf } from "./declaration.ts";
import { type EggHatchingErrorCode, fault } from "./errors.ts";
import type { Plan, Slot } from "./plan.ts";
import type { Recipe } from "./recipe.ts";
import type { Callable } from "./values.ts";

/** Says which of a call's values fills a slot. */
export interface Input {
  readonly slot: Slot;
  index: number;
}

/** An input that is an egg. */
export interface Link extends Input {
  readonly owner: Task;
  readonly egg: Declaration;
  /** If the egg is taken on trust, what `Egg(…)` has to be given. */
  readonly expected: unknown;
}

/**
 * One run of one function: the hatched function or a provider. It says where
 * values go but holds none, so that later calls can run it again.
 */
export class Task {
  readonly egg: Declaration;
  readonly recipe: Recipe;
  readonly fn: Callable;
  readonly receiver: unknown;
  readonly isClass: boolean;
  /** The link that asked for it first. The hatched function has none. */
  readonly link: Link | undefined;
  readonly depth: number;
  /** Where its value goes among the call's values. */
  readonly index: number;
  plan: Plan;

  /** What goes into its arguments. */
  inputs: Input[] = [];
  /** What its `Egg(…)` defaults return, in order. */
  links: Link[] = [];
  /** The positions that take a new object. */
  objects: number[] = [];
  /** Some egg that shares this run has `dispose: false`. */
  isSpared = false;

  /** The index of the next slot to fill. */
  cursor = 0;
  /** A slot that was left to its default on a guess that it is an egg. */
  withheld: Slot | undefined;

  constructor(egg: Declaration, index = 0, link?: Link) {
    this.egg = egg;
    this.recipe = egg.recipe;
    this.link = link;
    this.depth = link ? link.owner.depth + 1 : 0;
    this.index = index;
    this.plan = this.recipe.plan ?? this.recipe.read(this);
    this.fn = this.recipe.fn;
    this.isClass = this.recipe.isClass;
    this.receiver = egg.receiver;
  }

  /** The first slot that is not filled yet. */
  get slot(): Slot | undefined {
    return this.plan.slots[this.cursor];
  }

  /** A provider with no name of its own goes by that of its egg. */
  get name(): string {
    return nameOf(this.egg, this.link?.slot.name);
  }

  /** The links that lead to it, nearest first. */
  ancestry(): Link[] {
    const links: Link[] = [];
    for (let { link } = this; link; { link } = link.owner) links.push(link);
    return links;
  }

  path(): string[] {
    const above = this.ancestry().reverse().map(({ owner }) => owner);
    return [...above, this].map(({ name }) => name);
  }

  fault(code: EggHatchingErrorCode, reason: string, verb = "hatch"): Error {
    return fault(code, `Cannot ${verb} ${this.name}: ${reason}`, this);
  }
}

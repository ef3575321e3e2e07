import { type Declaration, nameOf } from "./declaration.ts";
import { type EggHatchingError, fault } from "./errors.ts";
import type { Plan, Slot } from "./plan.ts";
import type { Recipe } from "./recipe.ts";
import { type AnyGenerator, type Keyed, writeKey } from "./values.ts";

/** Ties a slot of one task to the task whose value fills it. */
export class Link {
  readonly owner: Task;
  readonly slot: Slot;
  source!: Task;
  /** The owner's other links, in parameter order. */
  readonly previous: Link | undefined;
  next: Link | undefined;
  /** Its name in the context. */
  name: string | undefined;
  /** If prefetched, what `Egg(…)` has to be given for the value to be right. */
  expected: unknown;
  /** How many eggs the call had hatched when this one was begun. */
  mark = 0;
  /** An earlier egg of the same name. */
  shadowed: Link | undefined;
  wasReadByName = false;

  constructor(owner: Task, slot: Slot) {
    this.owner = owner;
    this.slot = slot;
    this.previous = owner.lastLink;
    if (owner.lastLink) owner.lastLink.next = this;
    else owner.firstLink = this;
    owner.lastLink = this;
  }

  /** Whether `Egg(…)` delivers the value. If not, it goes in as an argument. */
  get isDefault(): boolean {
    return this.slot.role === "egg" && this.slot.binding !== undefined;
  }
}

/** One run of one function within a call: the hatched function or a provider. */
export class Task {
  readonly egg: Declaration;
  readonly recipe: Recipe;
  /** The dependant that asked first. The hatched function has none. */
  readonly parent: Task | undefined;
  readonly depth: number;
  receiver: unknown;
  plan: Plan;
  args: unknown[] | undefined;

  /** The index of the next slot to fill. */
  cursor = 0;
  firstLink: Link | undefined;
  lastLink: Link | undefined;
  /** It is on the path from the hatched function to the task at work. */
  isOnPath = true;
  hasStarted = false;
  /** In a concurrent call, set while it opens in the background. */
  pending: Promise<void> | undefined;
  /** A slot that was left to its default on a guess that it is an egg. */
  withheld: Slot | undefined;

  /** The run of this provider that the cache holds, which may be this one. */
  cached: Task | undefined;
  generator: AnyGenerator | undefined;
  value: unknown;
  /** Some egg that shares this run has `dispose: false`. */
  isSpared = false;

  constructor(egg: Declaration, parent?: Task) {
    this.egg = egg;
    this.recipe = egg.recipe;
    this.receiver = egg.receiver;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.plan = this.recipe.plan ?? this.recipe.read(this);
  }

  get name(): string {
    return nameOf(this.egg);
  }

  path(): string[] {
    const names = [this.name];
    for (let task = this.parent; task; task = task.parent) {
      names.push(task.name);
    }
    return names.reverse();
  }

  fault(code: EggHatchingError["code"], reason: string): EggHatchingError {
    return fault(code, `Cannot hatch ${this.name}: ${reason}`, this);
  }

  /** Whether the slot is an egg that the caller has not replaced. */
  needsEgg({ role, position, key }: Slot): boolean {
    if (role !== "egg" || this.parent) return role === "egg";
    const argument = this.args![position] as Keyed | undefined | null;
    // An object parameter that was given `null` throws before any default.
    if (key === undefined || !argument) return argument === undefined;
    return argument[key] === undefined;
  }

  set({ position, key }: Slot, value: unknown): void {
    const args = this.args ??= [];
    if (key === undefined) args[position] = value;
    else writeKey(args[position] as Keyed, key, value);
  }

  links(): Link[] {
    const links: Link[] = [];
    for (let link = this.firstLink; link; link = link.next) links.push(link);
    return links;
  }

  /** Goes back to fill the slots again, from that of `link` or from the first. */
  rewind(link?: Link): void {
    this.lastLink = link?.previous;
    if (this.lastLink) this.lastLink.next = undefined;
    else this.firstLink = undefined;
    this.cursor = link ? this.plan.slots.indexOf(link.slot) : 0;
    this.withheld = undefined;
  }
}

import type { Arguments } from "./arguments.ts";
import type { EggHatchingError } from "./errors.ts";
import { createSlot, isLost, type Slot } from "./plan.ts";
import { SmallMap } from "./small_map.ts";
import { Link, type Task } from "./task.ts";

/** The names of one call: the caller's arguments and the eggs hatched so far. */
export class Context {
  readonly #arguments: Arguments;
  readonly #eggs: Link[] = [];
  /** The latest egg of each name, brought up to date only when one is asked. */
  #latest = new SmallMap<string, Link>();
  #indexed = 0;
  #stems: Set<string> | undefined;

  constructor(args: Arguments) {
    this.#arguments = args;
  }

  get size(): number {
    return this.#eggs.length;
  }

  add(egg: Link): void {
    this.#eggs.push(egg);
  }

  /** Forgets all but the first `size` eggs, and returns the forgotten ones. */
  truncate(size: number): Link[] {
    this.#latest = new SmallMap();
    this.#indexed = 0;
    return this.#eggs.splice(size);
  }

  has(name: string): boolean {
    return !!this.#latestEgg(name) || this.#arguments.get(name) !== undefined;
  }

  /** Makes the objects that a provider's object parameters will be given. */
  prepare(task: Task): void {
    for (const { position, keys, hasDefault } of task.plan.patterns) {
      if (hasDefault && !keys.some((key) => this.has(key))) continue;
      (task.args ??= [])[position] = {};
    }
  }

  /** Fills a provider's slot by name, or leaves it to its default. */
  fill(task: Task, slot: Slot): void {
    const isKeyed = slot.key !== undefined || slot.role === "rest";
    if (isKeyed && !task.args?.[slot.position]) return;
    if (slot.role === "rest") return this.#fillRest(task, slot);

    const { name, stem } = slot;
    const isAmbiguous = stem !== undefined && this.has(stem);
    if (name !== undefined && !isAmbiguous && this.#deliver(task, slot, name)) {
      return;
    }
    if (isAmbiguous || !slot.isOptional || this.#mayBeRenamed(task, slot)) {
      throw this.#missing(task, slot);
    }
    // Or an absent key `toString` would find the one that objects inherit.
    task.set(slot, undefined);
  }

  /** Whether the slot's default would give way, were it no egg. */
  wouldFill(task: Task, slot: Slot): boolean {
    const names = slot.binding?.keys?.map(({ name }) => name) ?? [slot.name];
    return names.some((name) => name !== undefined && this.has(name)) ||
      this.#mayBeRenamed(task, slot);
  }

  #deliver(task: Task, slot: Slot, name: string): boolean {
    const latest = this.#latestEgg(name);
    let nearest = latest;
    while (nearest && !nearest.owner.isOnPath) nearest = nearest.shadowed;
    // A task never returns to the path, so the next search can skip these too.
    if (nearest !== latest) latest!.shadowed = nearest;

    const argument = nearest ? undefined : this.#arguments.get(name);
    if (argument !== undefined) {
      task.set(slot, argument);
      return true;
    }
    const egg = nearest ?? latest;
    if (!egg) return false;
    egg.wasReadByName = true;
    if (egg.source.pending) new Link(task, slot).source = egg.source;
    else task.set(slot, egg.source.value);
    return true;
  }

  #fillRest(task: Task, { position }: Slot): void {
    const { keys } = task.plan.patterns.find((p) => p.position === position)!;
    for (const name of this.#names()) {
      if (keys.includes(name)) continue;
      this.#deliver(task, createSlot("name", position, name), name);
    }
  }

  #latestEgg(name: string): Link | undefined {
    while (this.#indexed < this.#eggs.length) {
      const egg = this.#eggs[this.#indexed++];
      // A name that is only a guess is treated like one that was renamed.
      const stem = egg.name === undefined ? egg.slot.name : egg.slot.stem;
      if (stem !== undefined) (this.#stems ??= new Set()).add(stem);
      if (egg.name === undefined) continue;
      egg.shadowed = this.#latest.get(egg.name);
      this.#latest.set(egg.name, egg);
    }
    return this.#latest.get(name);
  }

  #names(): string[] {
    const eggs = this.#eggs.flatMap(({ name }) => name ?? []);
    return [...new Set([...this.#arguments.names(), ...eggs])];
  }

  /** Whether a value at hand may have been meant for this slot before a build. */
  #mayBeRenamed(task: Task, slot: Slot): boolean {
    const name = slot.stem ?? slot.name;
    if (name !== undefined) {
      return this.#stems?.has(name) || this.#arguments.mayHaveHad(name);
    }
    return isLost(slot, task.plan.signature) &&
      (this.#arguments.names().length > 0 || this.#arguments.mayHaveHad(""));
  }

  #missing(task: Task, slot: Slot): EggHatchingError {
    const name = slot.name ?? slot.binding?.name;
    if (name === undefined) {
      return task.fault(
        "invalid",
        "an array pattern has no name to be filled by. Use keys: ({ tenantId }).",
      );
    }
    let advice =
      "Pass it to the hatched function, declare an egg of that name first, or give it a default.";
    if (!slot.name || slot.stem || this.#mayBeRenamed(task, slot)) {
      advice =
        "A name here looks minified or renamed by a bundler, and one-letter names are never matched. Give and take the value by key, as in ({ tenantId }).";
    }
    for (let above = task.parent; above; above = above.parent) {
      const later = above.plan.slots.slice(above.cursor);
      if (later.some((egg) => egg.role === "egg" && egg.name === name)) {
        advice =
          `${above.name} declares that egg later. Move it up, or give this parameter its own Egg(…).`;
      }
    }
    return task.fault(
      "missing",
      `no value for "${name}". ${advice} Names at hand: ${
        this.#names().join(", ") || "none"
      }.`,
    );
  }
}

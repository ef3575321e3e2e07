import { type Arguments, readArgument } from "./arguments.ts";
import { isShort, suggestsMinified } from "./minified.ts";
import { createSlot, type Plan, type Slot } from "./plan.ts";
import type { Read } from "./schedule.ts";
import type { Link, Task } from "./task.ts";

/**
 * The names of one call: the caller's arguments and the eggs hatched so far.
 * A name leads to the index of its value.
 */
export class Context {
  readonly reads: Read[] = [];
  /** What else has to stay true for a later call to go the same way. */
  readonly assumptions: (() => boolean)[] = [];
  /** Something depended on all the caller's keys, which `reads` cannot say. */
  wasListed = false;

  readonly #call: Arguments & { values: unknown[] };
  readonly #plan: Plan;
  readonly #isOnPath: (task: Task) => boolean;
  readonly #arguments = new Map<string, number | undefined>();
  readonly #eggs = new Map<string, Link[]>();
  /** Names that some egg may have had before a bundler changed them. */
  readonly #stems = new Set<string | undefined>();

  /** The tasks that have an egg whose name a minifier took. */
  readonly #lostIn: Task[] = [];

  constructor(
    call: Arguments & { values: unknown[] },
    plan: Plan,
    isOnPath: (task: Task) => boolean,
  ) {
    this.#call = call;
    this.#plan = plan;
    this.#isOnPath = isOnPath;
  }

  /** Looks at an argument, and gives its index if there is a value. */
  read(
    { position, key }: { position: number; key?: string },
    isDecisive = true,
  ): number | undefined {
    const value = readArgument(this.#call, position, key);
    const index = this.#call.values.push(value) - 1;
    const wasGiven = isDecisive ? value !== undefined : undefined;
    this.reads.push({ position, key, index, wasGiven });
    return wasGiven ? index : undefined;
  }

  add(link: Link): void {
    const { name, stem, isLost } = link.slot;
    if (isLost) this.#lostIn.push(link.owner);
    // A name that is only a guess is treated like one that was renamed.
    const { isGuess } = link.owner.plan;
    this.#stems.add(isGuess ? name : stem);
    if (isGuess || name === undefined) return;
    if (!this.#eggs.get(name)?.push(link)) this.#eggs.set(name, [link]);
  }

  /** Says which of a provider's object parameters are to be given an object. */
  prepare(task: Task): void {
    task.objects = task.plan.patterns
      .filter(({ keys, hasDefault }) =>
        !hasDefault || keys.some((key) => this.#has(key))
      )
      .map(({ position }) => position);
  }

  /** Fills a provider's slot by name, or leaves it to its default. */
  fill(task: Task, slot: Slot): void {
    const { role, position, key, name, stem } = slot;
    const isKeyed = key !== undefined || role === "rest";
    if (isKeyed && !task.objects.includes(position)) return;
    if (role === "rest") {
      const { keys } = task.plan.patterns.find((p) => p.position === position)!;
      for (const name of this.#names()) {
        if (keys.includes(name)) continue;
        this.fill(task, createSlot("name", position, name));
      }
      return;
    }

    if (this.#has(stem)) throw this.#missing(task, slot);
    const index = this.#find(name);
    if (index !== undefined) task.inputs.push({ slot, index });
    else if (!slot.isOptional || this.#mayBeRenamed(task, slot)) {
      throw this.#missing(task, slot);
    }
  }

  /** Whether the slot's default would give way, were it no egg. */
  wouldFill(task: Task, slot: Slot): boolean {
    return (slot.binding!.keys ?? [slot]).some(({ name }) => this.#has(name)) ||
      this.#mayBeRenamed(task, slot);
  }

  #has(name: string | undefined): boolean {
    return this.#find(name) !== undefined;
  }

  #find(name: string | undefined): number | undefined {
    if (name === undefined) return;
    const eggs = this.#eggs.get(name);
    return eggs?.findLast(({ owner }) => this.#isOnPath(owner))?.index ??
      this.#argument(name) ?? eggs?.at(-1)?.index;
  }

  #argument(name: string): number | undefined {
    if (!this.#arguments.has(name)) {
      const { slots, patterns } = this.#plan;
      let index: number | undefined;
      for (const slot of slots) {
        if (slot.name === name && !slot.key) index ??= this.read(slot);
      }
      for (const { position } of patterns) {
        index ??= this.read({ position, key: name });
      }
      this.#arguments.set(name, index);
    }
    return this.#arguments.get(name);
  }

  #names(): string[] {
    const { slots, patterns } = this.#plan;
    this.wasListed = true;
    return [
      ...new Set([
        ...slots.flatMap(({ name }) => name ?? []),
        ...patterns.flatMap(({ position }) =>
          Object.keys(this.#call.args[position] ?? {})
        ),
        ...this.#eggs.keys(),
      ]),
    ].filter((name) => this.#has(name));
  }

  /** Whether a value at hand may have been meant for this slot before a build. */
  #mayBeRenamed(task: Task, slot: Slot): boolean {
    const isLost = slot.isLost ||
      slot.key === undefined && isShort(slot.binding?.name) &&
        task.ancestry().some(({ owner: { fn, plan } }) =>
          suggestsMinified(fn, plan.signature)
        );
    const name = isLost ? undefined : slot.stem ?? slot.name;
    if (name === undefined && !isLost) return false;
    const wasGiven = (other: Slot): boolean =>
      (other.isLost || other.stem === (name ?? "")) &&
      this.read(other) !== undefined;
    return this.#plan.slots.some(wasGiven) ||
      this.#lostIn.some(this.#isOnPath) ||
      (name === undefined ? this.#names().length > 0 : this.#stems.has(name));
  }

  #missing(task: Task, slot: Slot): Error {
    const name = slot.name ?? slot.binding!.name;
    if (name === undefined) {
      return task.fault(
        "invalid",
        "an array pattern has no name to be filled by. Use keys: ({ tenantId }).",
      );
    }
    const later = task.ancestry().find(({ owner: { plan, cursor } }) =>
      plan.slots.slice(cursor).some((egg) =>
        egg.role === "egg" && egg.name === name
      )
    );
    const advice = later
      ? `${later.owner.name} declares that egg later. Move it up, or use Egg(…) here.`
      : /^_\w?\d*$|^_?(?:ref|param)\d*$/.test(name)
      ? "It looks renamed by a compiler. Build for ES2018 or later."
      : !slot.name || slot.stem || this.#mayBeRenamed(task, slot)
      ? "A position on the path looks minified or renamed, and one-letter names are never matched. Take arguments and eggs by key, ({ id, db = Egg(getDb) }), and build for ES2018 or later."
      : "Pass it to the hatched function (or the Nest, for a shared provider), declare an egg of that name, or give it a default here: a dependant's default and a ? do not count, and minifiers drop = undefined.";
    return task.fault(
      "missing",
      `no value for "${name}". ${advice} Names at hand: ${
        this.#names().join(", ") || "none"
      }.`,
    );
  }
}

import { isLost, type Plan } from "./plan.ts";
import { isObject, type Keyed, readKey, writeKey } from "./values.ts";

/**
 * Copies the objects that a caller passed to object parameters. The function
 * may run much later, and must not see what the caller has changed by then.
 */
export function copyArguments(given: unknown[], plan: Plan): unknown[] {
  if (!plan.patterns.length) return given;
  const args = given.slice();
  for (const { position, keys, hasDefault } of plan.patterns) {
    const original = given[position] as Keyed | null | undefined;
    if (original === null || original === undefined && hasDefault) continue;
    const copy: Keyed = args[position] = { ...original };
    for (const key of keys) {
      if (Object.hasOwn(copy, key)) continue;
      const value = original === undefined ? original : readKey(original, key);
      if (value !== undefined || key in copy) writeKey(copy, key, value);
    }
  }
  return args;
}

/** What the caller passed to the hatched function, seen by name. */
export class Arguments {
  readonly #plan: Plan;
  readonly #self: unknown;
  readonly #given: unknown[];
  readonly #copied: unknown[];

  constructor(plan: Plan, self: unknown, given: unknown[], copied: unknown[]) {
    this.#plan = plan;
    this.#self = self;
    this.#given = given;
    this.#copied = copied;
  }

  get(name: string): unknown {
    const { slots, patterns, signature } = this.#plan;
    if (signature) {
      for (const slot of slots) {
        if (slot.name !== name || slot.key !== undefined) continue;
        const value = this.#given[slot.position];
        if (value !== undefined) return value;
      }
    }
    for (const { position } of patterns) {
      const given = this.#given[position];
      if (!isObject(given)) continue;
      let value = readKey(this.#copied[position] as Keyed, name);
      // A getter on a prototype, as on a `Request`, is not in the copy.
      if (value === undefined && !Object.hasOwn(given, name)) {
        value = readKey(given, name);
      }
      if (value !== undefined) return value;
    }
  }

  /** The names that have a value. */
  names(): string[] {
    const { slots, patterns } = this.#plan;
    return [
      ...slots.flatMap(({ name }) => name ?? []),
      ...patterns.flatMap(({ position }) =>
        Object.keys(this.#copied[position] ?? {})
      ),
    ].filter((name) => this.get(name) !== undefined);
  }

  /** Whether a value came in a position that was called `name` before a build. */
  mayHaveHad(name: string): boolean {
    const { slots, signature } = this.#plan;
    return !!signature &&
      slots.some((slot) =>
        (slot.stem === name || isLost(slot, signature)) &&
        this.#given[slot.position] !== undefined
      );
  }

  /** Whether the caller passed this very object, by itself or under a key. */
  includes(value: object): boolean {
    return value === this.#self || this.#given.includes(value) ||
      this.#plan.patterns.some(({ position }) =>
        Object.values(this.#copied[position] ?? {}).includes(value)
      );
  }
}

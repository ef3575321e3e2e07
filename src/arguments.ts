import { type Declaration, nameOf } from "./declaration.ts";
import { fault } from "./errors.ts";
import { isObject, type Keyed, writeKey } from "./values.ts";

/** What the caller passed to the hatched function. */
export interface Arguments {
  readonly self: unknown;
  readonly given: unknown[];
  /** The same, with a copy for each object that an object parameter takes. */
  readonly args: unknown[];
}

/** The function may run much later, and must not see changes made by then. */
export function copyArguments(given: unknown[], egg: Declaration): unknown[] {
  const { patterns, signature } = egg.recipe.plan!;
  if (patterns.length === 0) return given;
  const args = given.slice();
  for (let at = 0; at < patterns.length; at++) {
    const { position, hasDefault, inherited } = patterns[at];
    if (hasDefault && given[position] === undefined) continue;
    const copy = args[position] = { ...given[position] as Keyed };
    // Or an absent key `toString` would find the one that objects inherit.
    for (const key of inherited) {
      if (!Object.hasOwn(copy, key)) writeKey(copy, key, undefined);
    }
  }
  if (signature === undefined) {
    const context = given[0] ?? {};
    if (typeof context !== "object" || Array.isArray(context)) {
      throw fault(
        "invalid",
        `Cannot call ${
          nameOf(egg)
        }: a table's function takes one object. Put the value under a key: { id }.`,
        { path: () => [nameOf(egg)] },
      );
    }
    inherit(args[0] as Keyed, context as Keyed);
  }
  return args;
}

/** The object for a table's function that has joined the call as a provider. */
export function createContext({ given, args }: Arguments): Keyed {
  const context = {};
  given.forEach((original, at) => {
    if (original !== args[at] && isObject(original)) inherit(context, original);
  });
  return context;
}

/** A table's function is not parsed, so it may want any getter or method. */
function inherit(copy: Keyed, original: Keyed): void {
  const prototype = Object.getPrototypeOf(original);
  if (prototype === Object.prototype || prototype === null) return;
  const forwarder = new Proxy({} as Keyed, {
    has: (plain, key) => key in plain || key in prototype,
    get(plain, key: string): unknown {
      if (key in plain || !(key in prototype)) return plain[key];
      const value = original[key];
      return typeof value === "function" ? value.bind(original) : value;
    },
  });
  Object.setPrototypeOf(copy, forwarder);
}

/**
 * Reads an argument or a key of one. A key from a prototype, like a `Request`'s
 * `url`, joins the copy.
 */
export function readArgument(
  { given, args }: Arguments,
  position: number,
  key: string | undefined,
): unknown {
  const copy = args[position] as Keyed | undefined;
  if (key === undefined || copy === undefined) return copy;
  const copied = Object.hasOwn(copy, key) ? copy[key] : undefined;
  if (copied !== undefined) return copied;

  const original = given[position] as Keyed | undefined;
  const value = original?.[key];
  // An enumerable key that the copy lacks was added after the call began.
  if (
    value === undefined || key in {} || Object.keys(original!).includes(key)
  ) return;
  return copy[key] = value;
}

/** Whether the caller passed this very object, by itself or under a key. */
export function isArgument(
  { self, given, args }: Arguments,
  value: object,
): boolean {
  return value === self || given.includes(value) ||
    args.some((copy, at) =>
      copy !== given[at] && Object.values(copy as Keyed).includes(value)
    );
}

/** What the caller passed to a hatched function. */
import { titleOf } from "../discover/mod.ts";
import { fault } from "../errors.ts";
import {
  type Callable,
  describe,
  ignore,
  isObject,
  isPlainObject,
  isThenable,
  type Keyed,
  writeKey,
} from "../values.ts";
import type { Copy, Intake } from "./program.ts";

export interface Arguments {
  readonly intake: Intake;
  readonly self: unknown;
  readonly given: unknown[];
  /** The same, with a copy of each object whose keys are taken. */
  readonly args: unknown[];
}

/** Leaves out what a strict function does not take, and adds `context`'s keys. */
export function screenArguments(
  intake: Intake,
  context: Callable | undefined,
  self: unknown,
  passed: unknown[],
): unknown[] {
  const { accepts, keyed } = intake;
  if (accepts === undefined) return passed;
  const given = accepts.map((isTaken, at) => isTaken ? passed[at] : undefined);
  if (context === undefined) return given;

  const keys = context.apply(self, passed);
  if (typeof keys !== "object" || keys === null || isThenable(keys)) {
    ignore(keys);
    throw refuse(
      intake,
      `its context gave ${
        describe(keys)
      }. Return an object, (c) => ({ c }), and await in a provider.`,
    );
  }
  given[keyed[0]!] = keys;
  return given;
}

/** The function may run much later, and must not see changes made by then. */
export function copyArguments(intake: Intake, given: unknown[]): unknown[] {
  const { copies } = intake;
  if (copies.length === 0) return given;
  const args = given.slice();
  for (let at = 0; at < copies.length; at++) {
    const { position, hasDefault } = copies[at]!;
    if (hasDefault && given[position] === undefined) continue;
    args[position] = copyObject(given[position] as Keyed, copies[at]!);
  }
  if (intake.isTable) {
    const original = given[0] ?? {};
    if (typeof original !== "object" || Array.isArray(original)) {
      throw refuse(
        intake,
        "a table's function takes one object. Put the value under a key: { id }.",
      );
    }
    inherit(args[0] as Keyed, original as Keyed);
  }
  return args;
}

function copyObject(original: Keyed | undefined, rules: Copy): Keyed {
  const { keys, named, inherited, eggKeys } = rules;
  const copy = { ...original };
  // Or an absent key `toString` would find the one that objects inherit.
  for (let at = 0; at < inherited.length; at++) {
    const key = inherited[at]!;
    if (!Object.hasOwn(copy, key)) writeKey(copy, key, undefined);
  }
  for (let at = 0; at < named.length; at++) readKey(copy, original, named[at]!);
  for (let at = 0; at < eggKeys.length; at++) {
    const key = eggKeys[at]!;
    if (keys.includes(key)) writeKey(copy, key, undefined);
    else delete copy[key];
  }
  return copy;
}

function refuse({ recipe }: Intake, reason: string): Error {
  const name = titleOf(recipe);
  const place = { path: () => [name] };
  return fault("invalid", `Cannot call ${name}: ${reason}`, place);
}

/** A table's function is not read, so it may want any getter or method. */
function inherit(
  copy: Keyed,
  original: Keyed,
  hidden?: ReadonlySet<string>,
): void {
  if (isPlainObject(original)) return;
  const prototype = Object.getPrototypeOf(original);
  const isInherited = (key: string): boolean =>
    key in prototype && !hidden?.has(key);
  const forwarder = new Proxy({} as Keyed, {
    has: (plain, key: string) => key in plain || isInherited(key),
    get(plain, key: string): unknown {
      if (key in plain || !isInherited(key)) return plain[key];
      const value = original[key];
      return typeof value === "function" ? value.bind(original) : value;
    },
  });
  Object.setPrototypeOf(copy, forwarder);
}

/** Reads an argument, or a key of one. */
export function readArgument(
  { given, args }: Arguments,
  position: number,
  key: string | undefined,
): unknown {
  const copy = args[position] as Keyed | undefined;
  if (key === undefined || copy === undefined) return copy;
  return readKey(copy, given[position] as Keyed | undefined, key);
}

/** A key from a prototype, like a `Request`'s `url`, joins the copy. */
function readKey(
  copy: Keyed,
  original: Keyed | undefined,
  key: string,
): unknown {
  const copied = Object.hasOwn(copy, key) ? copy[key] : undefined;
  if (copied !== undefined) return copied;

  const value = original?.[key];
  if (value === undefined || key in Object.prototype) return undefined;
  const wasAddedLater = Object.keys(original!).includes(key);
  if (wasAddedLater) return undefined;
  copy[key] = value;
  return value;
}

/** Gives a provider's rest key the caller's keys. The first object's win. */
export function addCallersKeys(
  { intake, given, args }: Arguments,
  object: Keyed,
  except: ReadonlySet<string>,
  isForTable: boolean,
): void {
  const { keyed } = intake;
  for (let at = keyed.length - 1; at >= 0; at--) {
    const copy = args[keyed[at]!] as Keyed | undefined;
    for (const key of Object.keys(copy ?? {})) {
      const value = copy![key];
      if (value !== undefined && !except.has(key)) writeKey(object, key, value);
    }
    const original = given[keyed[at]!];
    if (isForTable && isObject(original)) inherit(object, original, except);
  }
}

/** The arguments as they are now, before a body can change its objects. */
export function freezeArguments(call: Arguments): Arguments {
  const { intake, self, given } = call;
  const args = call.args.map((copy, at) =>
    copy === given[at] ? copy : { ...copy as Keyed }
  );
  return { intake, self, given, args };
}

/** The objects that the caller passed, by themselves or under a key. */
export function listArguments({ self, given, args }: Arguments): unknown[] {
  const keyed = args.flatMap((copy, at) =>
    copy === given[at] ? [] : Object.values(copy as Keyed)
  );
  return [self, ...given, ...keyed];
}

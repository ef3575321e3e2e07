/**
 * What the caller passed to a hatched function, and what the function takes of
 * it.
 */
import { keyedPositionsOf } from "../compile/mod.ts";
import {
  eggKeysOf,
  eggsOf,
  type FunctionInfo,
  isTable,
  titleOf,
} from "../discover/mod.ts";
import { EggHatchingError } from "../errors.ts";
import { ignore } from "../promises.ts";
import {
  describe,
  isObject,
  isPlainObject,
  isThenable,
  type Keyed,
  writeKey,
} from "../values.ts";

export interface Arguments {
  readonly rules: ArgumentRules;
  /** The caller's `this`. */
  readonly self: unknown;
  readonly passed: unknown[];
  /** The arguments that the function takes, and the object from `context`. */
  readonly accepted: unknown[];
  /** `accepted`, with a copy of each object whose keys are taken. */
  readonly copied: unknown[];
}

/** How one hatched function takes its arguments. */
export interface ArgumentRules {
  readonly info: FunctionInfo;
  /** For a strict function, whether it takes an argument in each position. */
  readonly takesPosition: readonly boolean[] | undefined;
  /** The positions of the objects whose keys providers see. */
  readonly keyed: readonly number[];
  readonly copyRules: readonly CopyRule[];
}

/** How an object argument is copied. */
interface CopyRule {
  readonly position: number;
  /** If so, a missing object stays missing, so that the default applies. */
  readonly hasDefault: boolean;
  /** Keys that the function takes, which the object may have by inheritance. */
  readonly wanted: readonly string[];
  /**
   * Keys like `toString`, which must be undefined unless the caller gives them.
   */
  readonly builtIn: readonly string[];
  /** The keys of a strict function's eggs. */
  readonly dropped: readonly string[];
}

export function rulesOf(info: FunctionInfo): ArgumentRules {
  const { parameters, patterns, arity, options, signature } = info;
  const keyed = keyedPositionsOf(info);
  // A table's eggs are written over whatever the caller passed.
  const dropped = options?.strict && signature ? eggKeysOf(info) : [];
  const copyRules = patterns.map((
    { position, keys, hasDefault },
  ): CopyRule => ({
    position,
    hasDefault,
    wanted: parameters
      .filter((each) => each.position === position && each.role === "name")
      .map(({ key }) => key!)
      .filter((key) => !dropped.includes(key)),
    builtIn: keys.filter((key) => key in Object.prototype),
    dropped,
  }));
  if (keyed[0] === arity) {
    // That is where the object of `context` goes.
    copyRules.push({
      position: arity,
      hasDefault: false,
      wanted: [],
      builtIn: [],
      dropped: [],
    });
  }
  if (!options?.strict) {
    return { info, takesPosition: undefined, keyed, copyRules };
  }

  // A default beyond `context`'s parameters is not for the framework to
  // replace.
  const takesPosition =
    signature?.parameters.map(({ fallback }, position) =>
      position < options.contextArity || fallback === "none"
    ) ?? [true];
  for (const { key, position } of eggsOf(info)) {
    if (key === undefined) takesPosition[position] = false;
  }
  return { info, takesPosition, keyed, copyRules };
}

export function takeArguments(
  rules: ArgumentRules,
  self: unknown,
  passed: unknown[],
): Arguments {
  const accepted = rules.takesPosition
    ? acceptStrictly(rules, self, passed)
    : passed;
  const copied = rules.copyRules.length > 0
    ? copyObjects(rules, accepted)
    : accepted;
  return { rules, self, passed, accepted, copied };
}

function acceptStrictly(
  { info, takesPosition, keyed }: ArgumentRules,
  self: unknown,
  passed: unknown[],
): unknown[] {
  const { context } = info.options!;
  const accepted = new Array(context ? keyed[0]! + 1 : info.arity);
  for (let at = 0; at < info.arity; at++) {
    if (takesPosition![at]) accepted[at] = passed[at];
  }
  if (!context) return accepted;

  const keys = accepted[keyed[0]!] = context.apply(self, passed);
  if (typeof keys === "object" && keys !== null && !isThenable(keys)) {
    return accepted;
  }
  ignore(keys);
  const advice = "Return an object, (c) => ({ c }), and await in a provider.";
  throw badCall(info, `its context gave ${describe(keys)}. ${advice}`);
}

/** The function may run much later, and must not see changes made by then. */
function copyObjects(
  { info, copyRules }: ArgumentRules,
  accepted: unknown[],
): unknown[] {
  const copied = accepted.slice();
  for (let at = 0; at < copyRules.length; at++) {
    const rule = copyRules[at]!;
    const original = accepted[rule.position] as Keyed | undefined;
    if (rule.hasDefault && original === undefined) continue;
    copied[rule.position] = isTable(info)
      ? copyForTable(info, original)
      : copyObject(original, rule);
  }
  return copied;
}

function copyObject(
  original: Keyed | undefined,
  { wanted, builtIn, dropped }: CopyRule,
): Keyed {
  const copy = { ...original };
  for (let at = 0; at < dropped.length; at++) delete copy[dropped[at]!];
  for (let at = 0; at < builtIn.length; at++) {
    if (!Object.hasOwn(copy, builtIn[at]!)) {
      writeKey(copy, builtIn[at]!, undefined);
    }
  }
  for (let at = 0; at < wanted.length; at++) {
    readKey(copy, original, wanted[at]!);
  }
  return copy;
}

/** The one object of a table's function, to which its eggs will be added. */
function copyForTable(info: FunctionInfo, given: unknown): Keyed {
  const original = given ?? {};
  if (typeof original !== "object" || Array.isArray(original)) {
    throw badCall(
      info,
      "a table's function takes one object. Put the value under a key: { id }.",
    );
  }
  // Node 20 is slow to add keys to a copy that starts with the spread.
  const copy = { __proto__: Object.prototype, ...original };
  inherit(copy, original as Keyed);
  return copy;
}

function badCall(info: FunctionInfo, reason: string): Error {
  const name = titleOf(info);
  return new EggHatchingError("invalid", `Cannot call ${name}: ${reason}`, [
    name,
  ]);
}

/**
 * Lets a copy use the getters and methods that the original inherits. A table's
 * function is never read, so it may want any of them.
 */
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
  { accepted, copied }: Arguments,
  position: number,
  key: string | undefined,
): unknown {
  const copy = copied[position] as Keyed | undefined;
  if (key === undefined || copy === undefined) return copy;
  return readKey(copy, accepted[position] as Keyed | undefined, key);
}

/**
 * A key that the original inherits, like a `Request`'s `url`, is added to the
 * copy.
 */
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
  return wasAddedLater ? undefined : copy[key] = value;
}

/**
 * Gives a provider's rest key the caller's keys. If a key repeats, the first
 * object wins.
 */
export function addCallersKeys(
  { rules, accepted, copied }: Arguments,
  object: Keyed,
  except: ReadonlySet<string>,
  isForTable: boolean,
): void {
  for (const position of rules.keyed.toReversed()) {
    for (const [key, value] of Object.entries(copied[position] ?? {})) {
      if (value !== undefined && !except.has(key)) writeKey(object, key, value);
    }
    const original = accepted[position];
    if (isForTable && isObject(original)) inherit(object, original, except);
  }
}

/** Whether `test` holds for `this`, for an argument, or for a key of one. */
export function someArgument(
  { rules, self, passed, accepted, copied }: Arguments,
  test: (value: unknown) => boolean,
): boolean {
  return test(self) || passed.some(test) ||
    rules.copyRules.some(({ position }) =>
      test(accepted[position]) ||
      Object.values(copied[position] ?? {}).some(test)
    );
}

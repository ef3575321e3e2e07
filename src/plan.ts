import type { Declaration } from "./declaration.ts";
import { isMinified, isShort } from "./minified.ts";
import { isSpelledEgg } from "./signature/calls.ts";
import type { Binding } from "./signature/parameters.ts";
import type { Signature } from "./signature/signature.ts";

/** One thing that a function takes: a parameter, or a key of one. */
export interface Slot {
  /** `rest` takes the whole context, as `...rest` in an object pattern does. */
  readonly role: "egg" | "name" | "rest";
  readonly position: number;
  readonly key: string | undefined;
  /** Its name in the context. A one-letter position has none. */
  readonly name: string | undefined;
  /** If a bundler may have numbered this position's name: the name before. */
  readonly stem: string | undefined;
  /** A minifier has taken the name of this position. */
  readonly isLost: boolean;
  readonly isOptional: boolean;
  /** Its place in the source. A table's slots have none. */
  readonly binding: Binding | undefined;
  /** The egg, when it is known before the function is called. */
  egg: Declaration | undefined;
  /** What `Egg(…)` was given when `egg` was remembered. */
  subject: unknown;
  /** The default's text suggests the same provider on every call. */
  isConstant: boolean;
}

/** A position that takes an object whose keys are slots. */
interface Pattern {
  readonly position: number;
  readonly keys: readonly string[];
  /** Those of its keys that every object inherits. */
  readonly inherited: readonly string[];
  /** Its own default has contents, so an empty object cannot stand in. */
  readonly hasDefault: boolean;
}

/** How to fill a function's parameters. Made once per function. */
export interface Plan {
  readonly slots: readonly Slot[];
  readonly patterns: readonly Pattern[];
  readonly arity: number;
  readonly signature: Signature | undefined;
  /** The egg slots are only suspects: it is not known how `Egg` is spelled. */
  readonly isGuess: boolean;
}

/** `db2`, `db$1` and `db_1` are what bundlers make of a second `db`. */
const NUMBERED = /^(.*?[^\d$_])[$_]?\d+$/;

export function createSlot(
  role: Slot["role"],
  position: number,
  key?: string,
  binding?: Binding,
  isOptional = false,
  isLost = false,
): Slot {
  // A minifier reuses its short names, so equal ones say nothing.
  const ownName = isLost || binding?.name?.length === 1
    ? undefined
    : binding?.name;
  return {
    role,
    position,
    key,
    name: role === "rest" ? undefined : key ?? ownName,
    stem: key ? undefined : ownName?.match(NUMBERED)?.[1],
    isLost,
    isOptional,
    binding,
    egg: undefined,
    subject: undefined,
    isConstant: binding?.call?.isConstant ?? false,
  };
}

function createPattern(
  position: number,
  keys: string[],
  hasDefault: boolean,
): Pattern {
  const inherited = keys.filter((key) => key in {});
  return { position, keys, inherited, hasDefault };
}

/** The plan of a function with eggs in its defaults. */
export function planFromSignature(
  signature: Signature,
  isEgg: (callee: string) => boolean = signature.spellsEgg
    ? isSpelledEgg
    : isNoBuiltIn,
  isSure: boolean = signature.spellsEgg,
): Plan {
  const slots: Slot[] = [];
  const patterns: Pattern[] = [];
  const hasLostNames = isMinified(signature);
  const roleOf = ({ call, isRest }: Binding): Slot["role"] =>
    isRest ? "rest" : call && isEgg(call.callee) ? "egg" : "name";

  signature.parameters.forEach((parameter, position) => {
    const { keys, fallback } = parameter;
    const role = roleOf(parameter);
    if (role === "rest") return;
    if (role === "egg" || !keys) {
      const isLost = hasLostNames && isShort(parameter.name);
      slots.push(
        createSlot(
          role,
          position,
          undefined,
          parameter,
          fallback !== "none",
          isLost,
        ),
      );
      return;
    }
    const names = keys.flatMap((key) => key.isRest ? [] : key.name!);
    patterns.push(createPattern(position, names, fallback === "value"));
    for (const key of keys) {
      const isOptional = key.fallback !== "none" || fallback === "empty";
      const name = key.isRest ? undefined : key.name;
      slots.push(createSlot(roleOf(key), position, name, key, isOptional));
    }
  });
  const isGuess = !isSure && slots.some((slot) => slot.role === "egg");
  return {
    slots,
    patterns,
    arity: signature.parameters.length,
    signature,
    isGuess,
  };
}

/** Rules out `Number(…)` and `Math.max(…)`, but no name that a minifier uses. */
function isNoBuiltIn(callee: string): boolean {
  const [root] = callee.split(".");
  return root.length < 4 || !(root in globalThis);
}

/** The plan of a function that takes the context and these eggs as one object. */
export function planFromTable(table: [string, Declaration][]): Plan {
  const eggs = table.map(([key, declaration]) => {
    const slot = createSlot("egg", 0, key);
    slot.egg = declaration;
    return slot;
  });
  return {
    slots: [createSlot("rest", 0), ...eggs],
    patterns: [createPattern(0, table.map(([key]) => key), false)],
    arity: 1,
    signature: undefined,
    isGuess: false,
  };
}

/**
 * Tells what a provider has returned. It may be a proxy that throws at an unknown
 * key, or answers every one, so no key is read unless `in` has found it.
 */
import type { Node } from "../compile/mod.ts";
import {
  type AnyGenerator,
  ASYNC_DISPOSE,
  DISPOSE,
  flavorOf,
  isObject,
  isPlainObject,
  looksLikeGenerator,
} from "../values.ts";
import { Lender } from "./lender.ts";

const NOBODYS_KEY = Symbol();

/** A `vm` context on Node 20 or 22 lacks the symbols that Node's own objects use. */
const LACKS_SYMBOLS = DISPOSE !== Symbol.dispose;
const NODE_SYMBOLS = {
  [DISPOSE]: Symbol.for("nodejs.dispose"),
  [ASYNC_DISPOSE]: Symbol.for("nodejs.asyncDispose"),
};

/** A value that is ready as it is has none. */
type Kind = "promise" | "generator" | "around" | "disposable";

export function kindOf(
  value: unknown,
  expects: Node["expects"],
  wasPromised: boolean,
): Kind | undefined {
  if (expects === "generator") return expects;
  if (!isObject(value) || expects === "value") return undefined;
  if (!wasPromised && typeof value["then"] === "function") return "promise";
  if (expects === "result" || isPlain(value)) return undefined;

  if (value instanceof Lender) return "around";
  if (NOBODYS_KEY in value) return undefined;
  if (expects !== "instance" && isGenerator(value)) return "generator";
  return disposerOf(value, false) ? "disposable" : undefined;
}

/** Settles the usual case, in which an object has nothing to open or close. */
function isPlain(value: object): boolean {
  try {
    return !("next" in value || ASYNC_DISPOSE in value || DISPOSE in value ||
      value instanceof Lender || LACKS_SYMBOLS);
  } catch {
    return true;
  }
}

/** An event stream has a generator's methods, but is a value to pass on. */
function isGenerator(value: object): value is AnyGenerator {
  if (!looksLikeGenerator(value)) return false;
  if (Symbol.iterator in value || flavorOf(value).includes("Generator")) {
    return true;
  }
  // Compilers make a plain object, or one of a class that has `_invoke`.
  return isPlainObject(value) || "_invoke" in value;
}

/** Like `await using`, it prefers the async method, unless the call is sync. */
export function disposerOf(
  value: object,
  isSync: boolean,
): (() => unknown) | undefined {
  const first = methodOf(value, isSync ? DISPOSE : ASYNC_DISPOSE);
  return first ?? methodOf(value, isSync ? ASYNC_DISPOSE : DISPOSE);
}

export function methodOf(
  value: object,
  symbol: keyof typeof NODE_SYMBOLS,
): (() => unknown) | undefined {
  const key = LACKS_SYMBOLS && !(symbol in value)
    ? NODE_SYMBOLS[symbol]
    : symbol;
  return key in value ? value[key as never] ?? undefined : undefined;
}

/**
 * Tells what a provider has returned. It may be a proxy that throws at an
 * unknown key, or answers every one, so it is searched with `in`. Only `then`
 * is read without that, as `await` would read it.
 */
import type { Node } from "../compile/mod.ts";
import {
  type AnyGenerator,
  ASYNC_DISPOSE,
  DISPOSE,
  isObject,
  isPlainObject,
  looksLikeGenerator,
  tagOf,
} from "../values.ts";

/**
 * What `Egg.around` makes. `run` calls `use` with a value, and awaits that
 * call.
 */
export class Around {
  readonly run: (use: (value: unknown) => unknown) => unknown;

  constructor(run: Around["run"]) {
    this.run = run;
  }
}

/** Only a proxy that claims to have every key has this one. */
const UNUSED_KEY = Symbol();

/**
 * A `vm` context on Node 20 or 22 lacks the symbols that Node's own objects
 * use.
 */
const LACKS_SYMBOLS = DISPOSE !== Symbol.dispose;
const NODE_SYMBOLS = {
  [DISPOSE]: Symbol.for("nodejs.dispose"),
  [ASYNC_DISPOSE]: Symbol.for("nodejs.asyncDispose"),
};

/** The kinds of result that need work. Any other is the value as it is. */
type Kind = "promise" | "generator" | "around" | "disposable";

export function kindOf(
  value: unknown,
  returns: Node["returns"],
  wasPromised: boolean,
): Kind | undefined {
  if (returns === "generator") return returns;
  if (!isObject(value) || returns === "value") return undefined;
  if (!wasPromised && typeof value["then"] === "function") return "promise";
  if (returns === "result" || hasNothingToOpen(value)) return undefined;

  if (value instanceof Around) return "around";
  if (UNUSED_KEY in value) return undefined;
  if (returns !== "instance" && isGenerator(value)) return "generator";
  return disposerOf(value, false) ? "disposable" : undefined;
}

/** A quick test for the usual case. */
function hasNothingToOpen(value: object): boolean {
  try {
    return !("next" in value || ASYNC_DISPOSE in value || DISPOSE in value ||
      value instanceof Around || LACKS_SYMBOLS);
  } catch {
    return true;
  }
}

/**
 * The iterator of `events.on` has a generator's methods, but is a value to pass
 * on.
 */
function isGenerator(value: object): value is AnyGenerator {
  if (!looksLikeGenerator(value)) return false;
  if (Symbol.iterator in value || tagOf(value).includes("Generator")) {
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

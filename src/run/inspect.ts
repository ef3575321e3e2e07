/**
 * Tells what a provider has returned. It may be a proxy that throws at an unknown
 * key, or answers every one, so no key is read unless `in` has found it.
 */
import {
  type AnyGenerator,
  ASYNC_DISPOSE,
  DISPOSE,
  flavorOf,
  looksLikeGenerator,
} from "../values.ts";

const NOBODYS_KEY = Symbol();

export function kindOf(
  value: object,
  canBeGenerator: boolean,
): "generator" | "disposable" | "plain" {
  let mayBeGenerator: boolean;
  let mayBeDisposable: boolean;
  try {
    mayBeGenerator = canBeGenerator && "next" in value;
    mayBeDisposable = ASYNC_DISPOSE in value || DISPOSE in value;
    if (!mayBeGenerator && !mayBeDisposable) return "plain";
    if (NOBODYS_KEY in value) return "plain";
  } catch {
    return "plain";
  }
  if (mayBeGenerator && isGenerator(value)) return "generator";
  return mayBeDisposable && disposerOf(value, false) ? "disposable" : "plain";
}

/** An event stream has a generator's methods, but is a value to pass on. */
function isGenerator(value: object): value is AnyGenerator {
  if (!looksLikeGenerator(value)) return false;
  if (Symbol.iterator in value || flavorOf(value).includes("Generator")) {
    return true;
  }
  // Compilers make a plain object, or one of a class that has `_invoke`.
  return Object.getPrototypeOf(value) === Object.prototype ||
    "_invoke" in value;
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
  key: symbol,
): (() => unknown) | undefined {
  return key in value ? value[key as never] ?? undefined : undefined;
}

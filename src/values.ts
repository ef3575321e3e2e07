/** Tests of what kind of value a user has given. */

/** Any function, as the engine sees it. */
export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** An object whose keys can be read and written. */
export type Keyed = Record<string, unknown>;

/** The promise that a call has to wait for, or `undefined` if it can go on. */
export type Wait = PromiseLike<unknown> | undefined;

/** A sync or async generator object. */
export type AnyGenerator = Generator<unknown> | AsyncGenerator<unknown>;

// Where the runtime has no such symbols, compilers fall back on these.
export const DISPOSE: typeof Symbol.dispose = (Symbol.dispose ??
  Symbol.for("Symbol.dispose")) as never;
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose = (Symbol.asyncDispose ??
  Symbol.for("Symbol.asyncDispose")) as never;

export function isObject(value: unknown): value is Keyed {
  return typeof value === "object"
    ? value !== null
    : typeof value === "function";
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value["then"] === "function";
}

/** Goes by shape, since a compiled generator is a plain object. */
export function looksLikeGenerator(value: unknown): value is AnyGenerator {
  // `in` comes first, as some proxies throw at a key that they do not know.
  return isObject(value) && "next" in value && "throw" in value &&
    typeof value["next"] === "function" &&
    typeof value["throw"] === "function" &&
    (Symbol.iterator in value || Symbol.asyncIterator in value);
}

/**
 * The value's `Symbol.toStringTag`, such as `AsyncFunction` or `Response`.
 * Unlike `instanceof`, it works across realms, and through `bind` and `Proxy`.
 */
export function tagOf(value: unknown): string {
  return Object(value)[Symbol.toStringTag] ?? "";
}

export function sourceOf(fn: unknown): string {
  return Function.prototype.toString.call(fn);
}

/** Writes an own key, even `__proto__`. */
export function writeKey(object: Keyed, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else {
    Object.defineProperties(
      object,
      Object.getOwnPropertyDescriptors({ [key]: value }),
    );
  }
}

/** Says what kind of thing a value is, without giving the value away. */
export function describe(value: unknown): string {
  if (value === undefined || value === null) return `${value}`;
  if (isThenable(value)) return "a promise";
  if (looksLikeGenerator(value)) return "a generator object";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** Whether it is an `Error`, of this realm or of another, as under Jest. */
export function isError(value: unknown): value is Error {
  if (value instanceof Object) return value instanceof Error;
  for (let at = value; isObject(at); at = Object.getPrototypeOf(at)) {
    const own = Object.getOwnPropertyDescriptor(at, "constructor");
    if (own?.value?.name === "Error") return true;
  }
  return false;
}

/** Whether it inherits only from `Object`, of any realm, or from nothing. */
export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null ||
    Object.hasOwn(prototype, "isPrototypeOf");
}

/** Gives a function the name that stack traces and error paths show. */
export function rename<F extends object>(fn: F, name: string): F {
  return Object.defineProperty(fn, "name", { value: name });
}

import type { Around } from "./around.ts";
import type { AnyFunction } from "./functions.ts";

declare const TYPES: unique symbol;

/**
 * What `new Egg(…)` makes: a `T`, from a provider that takes `Args`.
 *
 * @internal
 */
export interface Declared<T = unknown, Args = unknown, IsLazy = boolean> {
  /** Carries the types. It does not exist at run time. */
  readonly [TYPES]: { value: T; args: Args; isLazy: IsLazy };
}

/**
 * A generator of either kind. Other iterators are plain values.
 *
 * @internal
 */
type Yielding<T> =
  | Generator<T, unknown, never>
  | AsyncGenerator<T, unknown, never>;

/**
 * The ways in which a function can give a `T`.
 *
 * @internal
 */
type Giving<T> =
  | T
  | Yielding<T>
  | Around<T>
  | PromiseLike<T | Yielding<T> | Around<T>>;

/** Anything that can give an egg a value of type `T`. */
export type Provider<T = unknown> =
  | AnyFunction<Giving<T>>
  | (new (...args: never) => T)
  | { hatch: AnyFunction<Giving<T>> }
  | Declared<T>;

/**
 * A provider's parameters and value, whatever its kind.
 *
 * @internal
 */
type TypesOf<P> = P extends Declared ? P[typeof TYPES]
  : P extends new (...args: infer A) => infer T ? { value: T; args: A }
  : P extends (...args: infer A) => infer R
    ? { value: Opened<Awaited<R>>; args: A }
  : P extends (...args: never) => infer R
    ? { value: Opened<Awaited<R>>; args: [] }
  : P extends new (...args: never) => infer T ? { value: T; args: [] }
  : P extends { hatch: infer F } ? TypesOf<F>
  : never;

/** What a generator yields or `Egg.around` lends, or else the value itself. */
export type Opened<R> = R extends Yielding<infer T> ? T
  : R extends Around<infer T> ? T
  : R;

/** The value that a provider gives. */
export type ValueOf<P> = TypesOf<P>["value"];

/** The parameters that a provider takes. */
export type ArgsOf<P> = TypesOf<P>["args"];

/**
 * The value that a provider gives once a `lazy` of its own is taken off.
 *
 * @internal
 */
export type EagerValueOf<P> = P extends
  Declared<() => Promise<infer T>, unknown, true> ? T
  : ValueOf<P>;

/**
 * An egg's value, given its option `lazy`.
 *
 * @internal
 */
export type Deferred<T, IsLazy> = IsLazy extends true
  ? () => Promise<Awaited<T>>
  : T;

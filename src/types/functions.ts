/**
 * Any function that returns an `R`. Two signatures that disagree give its
 * parameters no contextual type, so they take the types of their defaults.
 *
 * @internal
 */
export type AnyFunction<R = unknown> =
  | ((...args: never) => R)
  | ((first: never, ...rest: never[]) => R);

/**
 * `ReturnType`, for an `F` that is not yet known to be a function.
 *
 * @internal
 */
export type Returned<F> = F extends (...args: never) => infer R ? R : never;

/** Whether `T` is `any`, which passes for every other type. */
export type IsAny<T> = 0 extends 1 & T ? true : false;

/** A function type that shows `this` only if it matters. */
export type Signature<This, Args extends readonly unknown[], R> =
  unknown extends This ? (...args: Args) => R
    : (this: This, ...args: Args) => R;

/** Makes the last object optional if all its keys are. */
export type Relaxed<A> = A extends [...infer Before, infer O]
  ? [O, Partial<O>] extends [object, O]
    ? O extends AnyFunction | readonly unknown[] ? A : [...Before, eggs?: O]
  : A
  : A;

/** What a call returns when its function returns an `R`. */
export type Outcome<R, IsSync> = IsSync extends true ? R
  : IsAny<R> extends true ? Promise<R>
  : [R] extends [never] ? Promise<never>
  : [R] extends [
    | Generator<infer T, infer Return, infer Next>
    | AsyncGenerator<infer T, infer Return, infer Next>,
  ] ? AsyncGenerator<Awaited<T>, Awaited<Return>, Next>
  : Promise<Awaited<R>>;

/** Whether a call returns the same type as its function. */
type KeepsResult<R, IsSync> = IsSync extends true ? true
  : IsAny<R> extends true ? false
  : [R] extends [never] ? false
  : [R] extends [Outcome<R, IsSync>] ? true
  : false;

/** The function that `hatchEggs` makes of `F`. */
export type Hatched<F, IsSync> = F extends
  (this: infer This, ...args: infer A) => infer R
  // Keeping `F` itself keeps its type parameters and overloads.
  ? [KeepsResult<R, IsSync>, Relaxed<A>] extends [true, A] ? F
  : Signature<This, Relaxed<A>, Outcome<R, IsSync>>
  : never;

/**
 * Keeps async functions away from `hatchEggs.sync`.
 *
 * @internal
 */
export type Allowed<R, IsSync> = IsSync extends false ? unknown
  : IsAny<R> extends true ? unknown
  : [R] extends [never] ? unknown
  : [R] extends [PromiseLike<unknown> | AsyncGenerator]
    ? "hatchEggs.sync takes no async function"
  : unknown;

/**
 * What a decorated method has to be: a decorator cannot change its type.
 *
 * @internal
 */
export type Method<IsSync> = IsSync extends true ? AnyFunction
  : AnyFunction<PromiseLike<unknown> | AsyncIterable<unknown>>;

/**
 * Puts the fix into the compiler's error about any other method.
 *
 * @internal
 */
export type Decorable<F, IsSync> = F extends Method<IsSync> ? unknown
  : "a decorated method has to be async";

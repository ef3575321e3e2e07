/** Options of one egg. */
export interface EggOptions {
  /**
   * Whether eggs of the same provider share one run within a call.
   *
   * @default {true}
   */
  useCache?: boolean | undefined;
  /**
   * Whether a returned value is disposed of when the call ends.
   *
   * @default {true}
   */
  dispose?: boolean | undefined;
}

/** Options of `hatchEggs.with`. */
export interface HatchOptions {
  /**
   * Whether eggs that do not depend on each other open together.
   *
   * @default {false}
   */
  concurrent?: boolean | undefined;
  /** Milliseconds that each cleanup may take. There is no limit by default. */
  cleanupTimeout?: number | undefined;
  /**
   * Whether cleanup waits for a returned `Response` or `ReadableStream` to be
   * read. It stops waiting when the stream has lain unread for `idleTimeout`
   * milliseconds, 60,000 by default.
   *
   * @default {false}
   */
  holdStreams?: boolean | { idleTimeout?: number | undefined } | undefined;
}

/**
 * Any function that returns an `R`. Two signatures that disagree give its
 * parameters no contextual type, so they take the types of their defaults.
 *
 * @internal
 */
export type AnyFunction<R = unknown> =
  | ((...args: never) => R)
  | ((first: never, ...rest: never[]) => R);

declare const TYPES: unique symbol;

/**
 * What `new Egg(…)` makes: a `T`, from a provider that takes `Args`.
 *
 * @internal
 */
export interface Declared<T = unknown, Args = unknown> {
  /** Carries the types. It does not exist at run time. */
  readonly [TYPES]: { value: T; args: Args };
}

/**
 * The ways in which a function can give a `T`.
 *
 * @internal
 */
type Giving<T> = T | Yielding<T> | PromiseLike<T | Yielding<T>>;

/**
 * A generator of either kind.
 *
 * @internal
 */
type Yielding<T> =
  | Generator<T, unknown, never>
  | AsyncGenerator<T, unknown, never>;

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

/** What a generator yields, or else the value itself. */
export type Opened<R> = R extends Yielding<infer T> ? T : R;

/** The value that a provider gives. */
export type ValueOf<P> = TypesOf<P>["value"];

/** The parameters that a provider takes. */
export type ArgsOf<P> = TypesOf<P>["args"];

/** What a call returns when its function returns an `R`. */
export type Outcome<R, IsSync> = IsSync extends true ? R
  : 0 extends 1 & R ? Promise<R>
  : [R] extends [never] ? Promise<never>
  : [R] extends [
    | Generator<infer T, infer Return, infer Next>
    | AsyncGenerator<infer T, infer Return, infer Next>,
  ] ? AsyncGenerator<Awaited<T>, Awaited<Return>, Next>
  : Promise<Awaited<R>>;

/** Makes the last object optional if all its keys are. */
export type Relaxed<A> = A extends [...infer Before, infer O]
  ? [O, Partial<O>] extends [object, O]
    ? O extends AnyFunction | readonly unknown[] ? A : [...Before, eggs?: O]
  : A
  : A;

/** The function that `hatchEggs` makes of `F`. */
export type Hatched<F, IsSync = false> = F extends
  (this: infer This, ...args: infer A) => infer R
  // Keeping `F` itself keeps its type parameters and overloads.
  ? [R, Relaxed<A>] extends [Outcome<R, IsSync>, A] ? F
  : (this: This, ...args: Relaxed<A>) => Outcome<R, IsSync>
  : never;

/** Names and their providers. */
export type Table<T> = { [K in keyof T]: Provider };

/** The values of a table's eggs. */
export type Values<T> = { -readonly [K in keyof T]: ValueOf<T[K]> };

/**
 * Types do not show whether `(x: O)` takes keys or a value named `x`. It is
 * read as a value if `O` is an egg's type, or a class or interface with methods.
 */
type Keys<O, Eggs> = [O] extends [object]
  ? true extends (Eggs extends O ? O extends Eggs ? true : never : never)
    ? unknown
  : [O] extends [Record<string, unknown>] ? O
  : [Extract<O | O[keyof O], AnyFunction>] extends [never] ? O
  : unknown
  : unknown;

type KeysOfAll<Args, Eggs> = Args extends [infer O, ...infer Rest]
  ? Keys<O, Eggs> & KeysOfAll<Rest, Eggs>
  : unknown;

/** The keys that a table's providers take from the context. */
export type Needs<T> = {
  [K in keyof T]: (
    keys: KeysOfAll<ArgsOf<T[K]>, Values<T>[Exclude<keyof T, K>]>,
  ) => void;
}[keyof T] extends (keys: infer All) => void ? [All] extends [never] ? unknown
  : All
  : never;

/** A table whose values are what its function and its providers ask for. */
export type Supplying<T, Asked> = {
  [K in keyof T]: K extends keyof Asked ? Provider<Asked[K]> : unknown;
};

/**
 * What a table's function is called with: the needed keys and any mocks. Other
 * keys are allowed, as types do not show what deeper providers take.
 */
export type Given<T, Asked> =
  & Omit<Asked, keyof T>
  & Partial<Values<T>>
  & (object | Record<string, unknown>);

import type { ArgumentsOf } from "./context.ts";
import type { Outcome, Returned, Signature } from "./functions.ts";
import type { Flat, KeysFor, MetBy, Taker } from "./keys.ts";
import type { Provider, ValueOf } from "./providers.ts";

/**
 * Names and their providers.
 *
 * @internal
 */
export type Table<T> = { [K in keyof T]: Provider };

/** The values of a table's eggs. */
export type Values<T> = { -readonly [K in keyof T]: ValueOf<T[K]> };

/** The keys that a table's providers take by name. */
type Needs<T> = KeysFor<
  { [K in keyof T]: Taker<T[K], Values<T>[Exclude<keyof T, K>]> }[keyof T]
>;

/** A table whose values are what its function and its providers ask for. */
type Supplying<T, Asked> = {
  [K in keyof T]: K extends keyof Asked ? Provider<Asked[K]> : unknown;
};

/**
 * A table whose own eggs, and `context` if there is one, meet every need.
 *
 * @internal
 */
export type Complete<T, Asked, Context> =
  & Supplying<T, Asked & Needs<T>>
  & MetBy<Omit<Asked & Needs<T>, keyof T>, Context>;

/**
 * What a table's function receives.
 *
 * @internal
 */
export type Received<T, Context, Needed> = [Context] extends [undefined]
  ? Values<T> & Needs<T> & Needed
  : Values<T> & Omit<Returned<Context>, keyof T>;

/**
 * These keys and any others, as types do not show what deeper providers take.
 */
// The array allows nothing more, but makes the compiler say which key `{}`
// lacks.
export type AtLeast<Keys> = Keys & (object | Record<string, unknown> | never[]);

/**
 * What a caller may pass for a table's eggs.
 *
 * @internal
 */
type Mocks<T, IsStrict> = {
  -readonly [K in keyof T]?: IsStrict extends true ? undefined
    : ValueOf<T[K]> | undefined;
};

/**
 * What a table's function is called with: the keys in `Asked`, any others, and
 * mocks for the eggs of `T` unless it is strict.
 */
// The condition makes a hover show the keys, and not the providers' types.
export type Given<T, Asked, IsStrict = false> = IsStrict extends unknown
  ? AtLeast<Flat<Omit<Asked, keyof T> & Mocks<T, IsStrict>>>
  : never;

/** The keys can be left out if none is required. */
type KeysParameter<Keys> = Record<never, never> extends Keys ? [keys?: Keys]
  : [keys: Keys];

/**
 * The function that `hatchEggs` makes of a table, and of a function that asks
 * for `Asked` and returns an `R`.
 *
 * @internal
 */
export type HatchedTable<T, Asked, This, R, IsSync, IsStrict, Context> =
  Signature<
    This,
    [Context] extends [undefined]
      ? KeysParameter<Given<T, Asked & Needs<T>, IsStrict>>
      : ArgumentsOf<Context>,
    Outcome<R, IsSync>
  >;

import type {
  AnyFunction,
  Hatched,
  Outcome,
  Returned,
  Signature,
} from "./functions.ts";

// In this file, `Context` is the type of the option `context`, or `undefined`.

/** The parameters of `context`, which a caller has to pass. */
export type ArgumentsOf<Context> = Context extends (...args: infer A) => unknown
  ? A
  : never;

/** The first argument, the first two, and so on. Eight ends an open list. */
type Prefixes<Rest, Taken extends unknown[] = []> = Rest extends [] ? never
  : Taken["length"] extends 8 ? never
  : Rest extends [unknown?, ...infer More]
    ? [...Taken, Rest[0]] | Prefixes<More, [...Taken, Rest[0]]>
  : never;

/**
 * Types the parameters of a function that has just `Args` before its first
 * default, so that an egg keeps its own type in any position. A function with
 * more matches neither signature. One with fewer matches both, and the compiler
 * takes no types from a pair of which only one is generic.
 */
type Hint<Args> = Args extends [...infer Fewer, unknown] ? {
    (...args: Args): unknown;
    <_>(...args: Fewer): unknown;
  }
  : never;

/** Any function. It has no signature to disagree with a hint. */
type Unhinted = { apply: unknown; length: number };

/**
 * A function to hatch.
 *
 * @internal
 */
export type Body<Context> = [Context] extends [undefined] ? AnyFunction
  : Hint<Prefixes<ArgumentsOf<Context>>> | Unhinted;

type Taking<Args> = Args extends unknown[] ? (...args: Args) => unknown : never;

/**
 * Checks the parameters before `F`'s first default against those of `context`.
 *
 * @internal
 */
export type Fitting<F, Context> = [Context] extends [undefined] ? unknown
  : F extends Taking<[] | Prefixes<ArgumentsOf<Context>>> ? unknown
  : Taking<ArgumentsOf<Context>>;

/**
 * The function that `hatchEggs` makes of `F`, with or without a `context`.
 *
 * @internal
 */
export type HatchedFunction<F, IsSync, Context> = [Context] extends [undefined]
  ? Hatched<F, IsSync>
  : Signature<
    ThisParameterType<F>,
    ArgumentsOf<Context>,
    Outcome<Returned<F>, IsSync>
  >;

/**
 * The `context` in force after a `with`. One that was left out, or is in a
 * variable of type `HatchOptions`, has parameters of type `never`.
 *
 * @internal
 */
export type LatestContext<Earlier, Later> = [ArgumentsOf<Later>] extends
  [[never, ...never[]]] ? Earlier
  // A bare `Later` would be inferred from what the result is assigned to.
  : Later extends infer Context ? Context
  : never;

import type { AnyFunction, IsAny } from "./functions.ts";
import type { ArgsOf } from "./providers.ts";

/**
 * Shows an intersection of objects as one.
 *
 * @internal
 */
export type Flat<O> = O extends object ? { [K in keyof O]: O[K] } : unknown;

/** The keys that can only be left out, as a strict table's eggs are. */
type Refused<O> = {
  [K in keyof O]-?: [O[K], IsAny<O[K]>] extends [undefined, false] ? K : never;
}[keyof O];

/**
 * A hatched table's keys are a union with an array in it (see `AtLeast`). They
 * are made one object again, without those that its dependants are free to use.
 */
type Taken<O> = [Extract<O, never[]>] extends [never] ? O
  : Flat<Omit<O, Refused<O>>>;

/**
 * Types do not show whether `(x: O)` takes keys or a value named `x`. It is
 * read as a value if `O` is an egg's type, or a class or interface with
 * methods.
 */
type Keys<O, Eggs> = [O] extends [never] ? unknown
  : [O] extends [object]
    ? true extends (Eggs extends O ? O extends Eggs ? true : never : never)
      ? unknown
    : [O] extends [Record<string, unknown>] ? Taken<O>
    : [Extract<O | O[keyof O], AnyFunction>] extends [never] ? Taken<O>
    : unknown
  : unknown;

type KeysOfAll<Args, Eggs> = Args extends [infer O, ...infer Rest]
  ? Keys<O, Eggs> & KeysOfAll<Rest, Eggs>
  : unknown;

/** A function that takes the keys which the provider `P` does. */
export type Taker<P, Eggs = never> = (
  keys: [ArgsOf<P>] extends [never] ? unknown : KeysOfAll<ArgsOf<P>, Eggs>,
) => void;

/** The keys that satisfy every one of a union of takers. */
export type KeysFor<Takers> = [Takers] extends [(keys: infer All) => void]
  ? [All] extends [never] ? unknown : All
  : never;

/**
 * The keys that a union of providers takes.
 *
 * @internal
 */
export type NeededBy<P> = KeysFor<P extends unknown ? Taker<P> : never>;

/** The keys in `Needed` that `Offered` lacks, or has with another type. */
type Unmet<Needed, Offered> = {
  [K in keyof Needed]-?: K extends keyof Offered
    ? [Offered[K]] extends [Needed[K]] ? never
    : `context gives the key ${K & string} another type than is needed`
    : Record<never, never> extends Pick<Needed, K> ? never
    : `context lacks the key ${K & string}`;
}[keyof Needed];

/**
 * Puts the keys that `Context` fails to give into the compiler's error.
 *
 * @internal
 */
export type MetBy<Needed, Context> = [Context] extends [undefined] ? unknown
  : Context extends (...args: never) => infer Offered
    ? [Unmet<Needed, Offered>] extends [never] ? unknown
    : { error: Unmet<Needed, Offered> }
  : unknown;

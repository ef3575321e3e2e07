import type { ValueOf } from "./providers.ts";

/** Whether `T` is data of any kind, as `any` and parsed JSON are. */
type IsData<T> = number extends T
  ? [Extract<T, object>] extends [never] ? false : true
  : false;

/**
 * Whether `T` is like the type of `user?.isAdmin`, whose `undefined` would
 * pass.
 */
type IsPredicate<T> = IsData<T> extends true ? false
  : [Extract<T, boolean>] extends [never] ? false
  : [Extract<T, null | undefined | void>] extends [never] ? false
  : true;

type RequiredKey<P> = P extends unknown
  ? IsPredicate<ValueOf<P>> extends true
    ? "a guard has to throw to refuse: its null or undefined would let the call in"
  : "length"
  : never;

/**
 * An array of the providers `P`, unless one is a predicate. The error is a missing
 * key, because a conditional type would also refuse a generic `P`.
 *
 * @internal
 */
export type Guards<P> = Record<RequiredKey<P>, unknown>;

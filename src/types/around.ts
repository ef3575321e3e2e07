import type { AnyFunction, IsAny } from "./functions.ts";

declare const LENT: unique symbol;

/** What `Egg.around` makes. A provider that returns one gives a `T`. */
export interface Around<T = unknown> {
  /**
   * Carries the type. It does not exist at run time.
   *
   * @internal
   */
  readonly [LENT]: T;
}

/** The parameter lists of a function's last six overloads. */
type Overloads<F> = F extends {
  (...args: infer A1): unknown;
  (...args: infer A2): unknown;
  (...args: infer A3): unknown;
  (...args: infer A4): unknown;
  (...args: infer A5): unknown;
  (...args: infer A6): unknown;
} ? A1 | A2 | A3 | A4 | A5 | A6
  : never;

/** Without `strictNullChecks`, `null` passes for a function. */
type CallbackIn<T> = Exclude<Extract<T, AnyFunction>, null | undefined>;

/**
 * What a parameter list lends and what else it takes, if a callback leads it.
 */
type Loan<Args> = Args extends [(infer First)?, ...infer Later]
  ? [CallbackIn<First>] extends [never] ? never
  : { value: FirstOf<CallbackIn<First>>; later: Later }
  : never;

type LoanOf<F> = IsAny<F> extends true ? { value: unknown; later: unknown[] }
  : Loan<Overloads<F>>;

type FirstOf<F> = F extends (...args: infer A) => unknown
  ? A extends [] ? void : A[0]
  : never;

/**
 * The value that the method `F` passes to its callback.
 *
 * @internal
 */
export type Lent<F> = LoanOf<F>["value"];

/**
 * What the method `F` takes after its callback.
 *
 * @internal
 */
export type LaterArguments<F> = [LoanOf<F>] extends [never] ? unknown[]
  : LoanOf<F>["later"];

/**
 * Puts the cause into the compiler's error about a method that lends nothing.
 *
 * @internal
 */
export type Lending<F> = [LoanOf<F>] extends [never]
  ? { error: "the method has to take a callback first" }
  : unknown;

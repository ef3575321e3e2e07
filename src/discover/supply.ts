/**
 * What `Egg(…)` does as a default. A default cannot await, so it returns a value
 * that is ready, or else abandons the function before the body starts.
 */
import type { Place } from "../errors.ts";
import type { Callable } from "../values.ts";
import { declare, type Flags } from "./declaration.ts";
import type { Recipe } from "./recipe.ts";
import { STAND_IN } from "./stand_in.ts";
import { unhatched } from "./unhatched.ts";

/** A function to call, and where its `Egg(…)` defaults find their values. */
export interface Target {
  readonly fn: Callable;
  readonly isClass: boolean;
  /** The k-th `Egg(…)` gets the k-th of these. */
  readonly eggs: readonly ReadyEgg[];
  readonly site: Place & { readonly recipe: Recipe };
}

export interface ReadyEgg {
  readonly index: number;
  /** If the egg was taken on trust, what `Egg(…)` has to be given. */
  readonly expected: unknown;
}

/** The arguments of an `Egg(…)` for which no value was ready. */
export interface Request {
  readonly subject: unknown;
  readonly flags: Flags | undefined;
}

/** Why a function was abandoned. It is thrown, but is no error. */
export interface Interruption {
  readonly request?: Request;
  /** An egg whose variable has been given another provider. */
  readonly stale?: ReadyEgg;
}

/** Set only while a function is being called, so never across an `await`. */
let current: Supply | undefined;

/** Serves the `Egg(…)` defaults of one function after another. */
export interface Supply {
  values: unknown[];
  target: Target | undefined;
  /** How many of the target's eggs have been taken. */
  claimed: number;
  /** Whether the call can still do something about an egg that is stale. */
  canGoBack: boolean;
  /** Deals with an `Egg(…)` beyond the ready ones, which is otherwise a mistake. */
  onRequest: ((request: Request) => void) | undefined;
  /** Set if the last function that was called did not get to its body. */
  interruption: Interruption | undefined;
}

/** Calls the target. If `supply.interruption` is then set, it gave no value. */
export function invoke(
  supply: Supply,
  target: Target,
  receiver: unknown,
  args: unknown[] | undefined,
): unknown {
  const { fn } = target;
  const outer = current;
  current = supply;
  supply.target = target;
  supply.claimed = 0;
  supply.interruption = undefined;
  try {
    if (target.isClass === true) return Reflect.construct(fn, args ?? []);
    if (args === undefined) return fn.call(receiver);
    if (args.length === 1) return fn.call(receiver, args[0]);
    return fn.apply(receiver, args);
  } catch (error) {
    if (supply.interruption === undefined) throw error;
    return error;
  } finally {
    current = outer;
  }
}

/** Abandons the function that is being called. */
export function interrupt(interruption: Interruption = {}): never {
  current!.interruption ??= interruption;
  throw current!.interruption;
}

/** The function that users know as `Egg`. */
export function Egg(subject: unknown, flags?: Flags): unknown {
  if (new.target !== undefined) return declare(subject, flags);
  const supply = current;
  if (supply === undefined) throw unhatched(subject);

  const { eggs, site } = supply.target!;
  if (supply.claimed < eggs.length) {
    const egg = eggs[supply.claimed++]!;
    const isStale = egg.expected !== subject && egg.expected !== undefined &&
      supply.canGoBack;
    return isStale ? interrupt({ stale: egg }) : supply.values[egg.index];
  }
  if (supply.onRequest === undefined) throw unhatched(subject, site);
  supply.onRequest({ subject, flags });
  // Only a probe that wants to see more eggs lets it get here.
  return STAND_IN;
}

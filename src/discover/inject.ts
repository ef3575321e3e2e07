/**
 * What `Egg(…)` does when it is evaluated as a default. A default cannot await,
 * so a function's eggs are opened first, and each `Egg(…)` returns the next of
 * those values. To learn which provider an egg has, `Egg(…)` throws instead,
 * which interrupts the function before its body starts.
 */
import type { HasPath } from "../errors.ts";
import { ignore } from "../promises.ts";
import type { Callable } from "../values.ts";
import { declare, type Flags } from "./declaration.ts";
import type { FunctionInfo } from "./info.ts";
import { unhatched } from "./unhatched.ts";

/** A function to call, and where its `Egg(…)` defaults find their values. */
export interface Injection {
  readonly fn: Callable;
  readonly isClass: boolean;
  /** The k-th `Egg(…)` gets the value of the k-th of these. */
  readonly eggs: readonly {
    /** Where the value is among the injector's values. */
    readonly index: number;
    /** If the provider was only assumed, what `Egg(…)` has to be given. */
    readonly assumed: { readonly argument: unknown } | undefined;
  }[];
  /** Names the function in errors. */
  readonly node?: HasPath & { readonly info: FunctionInfo };
}

/** The arguments of one `Egg(…)`. */
export interface EggArguments {
  readonly argument: unknown;
  readonly flags: Flags | undefined;
}

/** What `Egg(…)` throws to interrupt a function. It is no error. */
interface Interruption {
  /** Set if it has met an egg for which no value was ready. */
  readonly extra?: EggArguments;
  /** Set if it has met an assumed egg whose variable has been reassigned. */
  readonly reassigned?: object;
}

/**
 * Serves the `Egg(…)` defaults of one function after another. `Call` implements
 * it.
 */
export interface Injector {
  values: unknown[];
  /** The function that is being called. */
  injection: Injection | undefined;
  /** How many of its eggs have been served. */
  served: number;
  /** Whether a reassigned variable interrupts it. */
  checksVariables: boolean;
  /**
   * If set, an `Egg(…)` beyond the ready ones calls it and interrupts. If not,
   * it is a mistake.
   */
  onExtraEgg: ((argument: unknown) => void) | undefined;
  /** Set if the function that was called last did not get to its body. */
  interruption: Interruption | undefined;
}

/** Set only while a function is being called, so never across an `await`. */
let current: Injector | undefined;

/**
 * Calls a function. If `injector.interruption` is then set, it gave no value.
 */
export function invoke(
  injector: Injector,
  injection: Injection,
  receiver: unknown,
  args: unknown[],
  onExtraEgg?: Injector["onExtraEgg"],
): unknown {
  const { fn, isClass } = injection;
  const outer = current;
  current = injector;
  injector.injection = injection;
  injector.served = 0;
  injector.onExtraEgg = onExtraEgg;
  injector.interruption = undefined;
  let outcome: unknown;
  try {
    if (isClass === true) outcome = Reflect.construct(fn, args);
    // These two cases are the usual ones, and `call` is faster than `apply`.
    else if (args.length === 0) outcome = fn.call(receiver);
    else if (args.length === 1) outcome = fn.call(receiver, args[0]);
    else outcome = fn.apply(receiver, args);
  } catch (error) {
    if (injector.interruption === undefined) throw error;
    outcome = error;
  } finally {
    current = outer;
  }
  // An async function turns the interruption into a rejection.
  if (injector.interruption !== undefined) ignore(outcome);
  return outcome;
}

/** Stops the function that is being called. */
export function interrupt(interruption: Interruption = {}): never {
  throw current!.interruption ??= interruption;
}

/** The function that users know as `Egg`. */
export function Egg(argument: unknown, flags?: Flags): unknown {
  if (new.target !== undefined) return declare(argument, flags);
  const injector = current;
  if (injector === undefined) throw unhatched(argument);

  const { eggs, node } = injector.injection!;
  if (injector.served < eggs.length) {
    const { index, assumed } = eggs[injector.served++]!;
    const isReassigned = assumed !== undefined &&
      assumed.argument !== argument && injector.checksVariables;
    if (isReassigned) interrupt({ reassigned: assumed });
    return injector.values[index];
  }
  if (injector.onExtraEgg === undefined) throw unhatched(argument, node);
  injector.onExtraEgg(argument);
  return interrupt({ extra: { argument, flags } });
}

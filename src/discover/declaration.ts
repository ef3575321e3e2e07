import { fault, type HasPath } from "../errors.ts";
import { checkOptions, FLAG } from "../options.ts";
import { ignore } from "../promises.ts";
import { describe, isObject } from "../values.ts";

/**
 * The options of one egg. A new one also goes in `applyOverride`
 * (compile/overrides.ts) and `listPlans` (run/features/ask.ts). Unless it is a
 * boolean, `hasOnlyFlags` (read/calls.ts) has to accept it too.
 */
export interface Flags {
  readonly useCache?: boolean | undefined;
  readonly dispose?: boolean | undefined;
  readonly lazy?: boolean | undefined;
  readonly perCall?: boolean | undefined;
}

const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");
const RULES = { useCache: FLAG, dispose: FLAG, lazy: FLAG, perCall: FLAG };

/** A provider with its options. This is what `new Egg(…)` makes. */
export class Declaration {
  /** A function, or an object with `hatch`. It is the key of every cache. */
  readonly provider: object;
  readonly useCache: boolean;
  /**
   * Unset unless it was written. `true` accepts an object that an earlier
   * strict call has disposed of, which is otherwise an error: pools do that.
   */
  readonly dispose: boolean | undefined;
  readonly lazy: boolean;
  readonly perCall: boolean;

  constructor(provider: object, flags?: Flags, inherited?: Flags) {
    this.provider = provider;
    this.useCache = flags?.useCache ?? inherited?.useCache ?? true;
    this.dispose = flags?.dispose ?? inherited?.dispose;
    this.lazy = flags?.lazy ?? inherited?.lazy ?? false;
    this.perCall = flags?.perCall ?? inherited?.perCall ?? false;
  }

  toString(): string {
    return `Egg(${nameOf(this) || "anonymous"})`;
  }

  /** Consoles show it that way too. */
  [INSPECT](): string {
    return `${this}`;
  }
}

/** Checks what a user gave as a provider and its options. */
export function declare(
  argument: unknown,
  flags?: Flags,
  where?: HasPath,
  label = "an egg",
): Declaration {
  if (flags !== undefined) checkOptions(flags, RULES, where);
  if (argument instanceof Declaration) {
    return flags
      ? new Declaration(argument.provider, flags, argument)
      : argument;
  }
  const isProvider = typeof argument === "function" ||
    isObject(argument) && typeof argument["hatch"] === "function";
  if (isProvider) return new Declaration(argument, flags);

  ignore(argument);
  const advice = argument === undefined
    ? "Look for an import cycle, or a use before the definition."
    : "Pass a function, a class or an object with a hatch method: getDb, not getDb(), and Egg.value(x), not x. Or else look for a second copy of Egg.";
  const what = describe(argument);
  throw fault(
    "invalid",
    `Cannot declare ${label}: ${what} is not a provider. ${advice}`,
    where,
  );
}

/** A provider's own name, which may be empty. */
export function nameOf(argument: unknown): string {
  const provider = argument instanceof Declaration
    ? argument.provider
    : argument;
  const named = typeof provider === "function"
    ? provider
    : (provider as object | undefined)?.constructor;
  return typeof named?.name === "string" ? named.name : "";
}

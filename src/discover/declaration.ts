import { fault, type Place } from "../errors.ts";
import { checkOptions, FLAG } from "../options.ts";
import { describe, ignore, isObject } from "../values.ts";

/** The options of one egg. */
export interface Flags {
  readonly useCache?: boolean | undefined;
  readonly dispose?: boolean | undefined;
  readonly lazy?: boolean | undefined;
  readonly perCall?: boolean | undefined;
}

const RULES = { useCache: FLAG, dispose: FLAG, lazy: FLAG, perCall: FLAG };

/** A provider with its options. This is what `new Egg(…)` makes. */
export class Declaration {
  /** A function, or an object with `hatch`. It is the key of every cache. */
  readonly provider: object;
  readonly useCache: boolean;
  /** Left unset unless it was written, as a strict call tells those apart. */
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
}

/** Checks what a user gave as a provider and its options. */
export function declare(
  subject: unknown,
  flags?: Flags,
  place?: Place,
  label = "an egg",
): Declaration {
  if (flags !== undefined) checkOptions(flags, RULES, place);
  if (subject instanceof Declaration) {
    return flags ? new Declaration(subject.provider, flags, subject) : subject;
  }
  if (isProvider(subject)) return new Declaration(subject, flags);

  ignore(subject);
  const advice = subject === undefined
    ? "Look for an import cycle, or a use before the definition."
    : "Pass a function, a class or an object with a hatch method: getDb, not getDb(), and Egg.value(x), not x. A new Egg works only with the copy of Egg that made it.";
  const what = describe(subject);
  throw fault(
    "invalid",
    `Cannot declare ${label}: ${what} is not a provider. ${advice}`,
    place,
  );
}

function isProvider(subject: unknown): subject is object {
  return typeof subject === "function" ||
    isObject(subject) && typeof subject["hatch"] === "function";
}

export function haveSameFlags(one: Declaration, other: Declaration): boolean {
  return one.useCache === other.useCache && one.dispose === other.dispose &&
    one.lazy === other.lazy && one.perCall === other.perCall;
}

/** A provider's own name, which may be empty. */
export function nameOf(subject: unknown): string {
  const provider = subject instanceof Declaration ? subject.provider : subject;
  const named = typeof provider === "function"
    ? provider
    : Object(provider).constructor;
  return typeof named?.name === "string" ? named.name : "";
}

/** What this stage finds out about a function. */
import type { Binding, Signature } from "../read/signature.ts";
import type { Callable } from "../values.ts";
import type { Declaration } from "./declaration.ts";

/** One thing that a function takes: a position, or a key of one. */
export interface Parameter {
  /** `rest` takes every name, as `...rest` in an object pattern does. */
  readonly role: "egg" | "name" | "rest";
  readonly position: number;
  readonly key: string | undefined;
  /** The name by which it gives or takes a value, if it has one. */
  readonly name: string | undefined;
  /** If a build may have renamed it: the name before, or `ANY_NAME`. */
  readonly formerName: string | undefined;
  readonly isOptional: boolean;
  /** Its place in the source. A table's eggs and the options' have none. */
  readonly binding: Binding | undefined;
  /** Set for the egg of an option, whose value is no argument. */
  readonly duty: "signal" | "before" | undefined;
  /** Whether it is the same egg on every call, as far as is known. */
  isFixed: boolean;
  /** That egg, once it has been discovered. */
  fixed: FixedEgg | undefined;
}

export interface FixedEgg {
  readonly egg: Declaration;
  /** What `Egg(…)` was given, and has to be given again in every call. */
  readonly subject: unknown;
}

/** The former name of a position that could have been called anything. */
export const ANY_NAME = "*";

/** A position that takes an object, whose keys are parameters. */
export interface Pattern {
  readonly position: number;
  readonly keys: readonly string[];
  /** Its own default has contents, so an empty object cannot stand in. */
  readonly hasDefault: boolean;
}

/** What a function takes. */
export interface Inputs {
  readonly parameters: readonly Parameter[];
  readonly patterns: readonly Pattern[];
  readonly arity: number;
  /** If not, its eggs are only suspects: how it spells `Egg` is not known. */
  readonly isCertain: boolean;
}

/** The options of a hatched function that its steps depend on. */
export interface Terms {
  readonly isSync: boolean;
  readonly isStrict: boolean;
  /** Its providers see the keys that `context` gives, not its arguments. */
  readonly hasContext: boolean;
  /** How many parameters `context` has. Later arguments displace no default. */
  readonly contextArity: number;
  /** Set if it holds streams. */
  readonly idleTimeout: number | undefined;
  /** The eggs of `signal` and `before`, which come ahead of its own. */
  readonly duties: readonly Parameter[];
}

/** What a provider that `nest.share` made stands for. */
export interface Share {
  readonly egg: Declaration;
  readonly nest: { readonly context: object };
  /** The first of these providers that the nest has built its value from. */
  findInvolved(providers: ReadonlySet<object>): object | undefined;
}

/** All that is known about calling one function. */
export interface Recipe extends Inputs {
  /** What users hold: the function, or the hatched function around it. */
  readonly handle: Callable;
  readonly fn: Callable;
  /** The function whose parameter list runs: a parent class, or a spy's target. */
  readonly author: Callable;
  /** Set for a mock: whether it still has the implementation that was read. */
  readonly isCurrent: (() => boolean) | undefined;
  /** The author's text. */
  readonly source: string;
  /** A table's function has none, as it is never read. */
  readonly signature: Signature | undefined;
  /** What a call of it gives. A `value` is passed on unseen. */
  readonly gives: "instance" | "generator" | "value" | "unknown";
  /** Why its parameters cannot be filled by name, if they cannot. */
  readonly obstacle: string | undefined;
  readonly terms: Terms | undefined;
  readonly share: Share | undefined;
  /** Egg made it, and gives it the running call as `this`. */
  readonly isCalledOnCall: boolean;
}

/** What a function shows when it is asked for an egg that is not fixed. */
export type Answer =
  /** `isNowFixed` says that later calls will not have to ask. */
  | { kind: "egg"; egg: Declaration; isNowFixed?: boolean }
  /** The parameter has an ordinary default. `flaw` says why that will not do. */
  | { kind: "default"; flaw?: string | undefined }
  /** The function has other eggs than was thought, and is to be filled anew. */
  | { kind: "revised"; recipe: Recipe }
  /** The function asked for nothing more, and so it has run. */
  | { kind: "ran"; outcome: unknown };

/** Whether it is the function of `hatchEggs(table, fn)`. */
export function isTable({ signature, arity }: Recipe): boolean {
  return signature === undefined && arity === 1;
}

/** The keys of a function's own eggs. */
export function eggKeysOf({ parameters }: Inputs): string[] {
  return parameters
    .filter(({ role }) => role === "egg")
    .map(({ key }) => key)
    .filter((key) => key !== undefined);
}

/** What errors and spans call a hatched function. */
export function titleOf(recipe: Recipe): string {
  return recipe.handle.name || sketch(recipe) || "anonymous";
}

/** Shows a function that has no name by its parameters: `(c, { id, db })`. */
export function sketch({ signature, patterns }: Recipe): string {
  const braces = (keys: readonly unknown[]): string =>
    `{ ${keys.slice(0, 6).join(", ")}${keys.length > 6 ? ", …" : ""} }`;
  const parts = signature
    ? signature.parameters.map(({ name, keys }) =>
      keys ? braces(keys.map((key) => key.name)) : name ?? "…"
    )
    : patterns
      .filter(({ keys }) => keys.length > 0)
      .map(({ keys }) => braces(keys));
  return parts.length ? `(${parts.join(", ")})` : "";
}

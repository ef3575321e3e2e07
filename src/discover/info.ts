/** What this stage finds out about a function. */
import type { Binding, Signature } from "../read/signature.ts";
import type { Tracer } from "../types/tracer.ts";
import type { Callable } from "../values.ts";
import type { Declaration } from "./declaration.ts";

/** One thing that a function takes: a position, or a key of an object there. */
export interface Parameter {
  /**
   * `"egg"`: its default is an `Egg(…)`. `"name"`: it takes the value of its
   * name. `"rest"`: it takes all names, as in `{ ...rest }`. In the hatched
   * function, the caller fills the last two.
   */
  readonly role: "egg" | "name" | "rest";
  readonly position: number;
  readonly key: string | undefined;
  /** The name by which it gives or takes a value, if it has one. */
  readonly name: string | undefined;
  /** If a build may have renamed it: its name before that, or `ANY_NAME`. */
  readonly formerName: string | undefined;
  readonly isOptional: boolean;
  /**
   * What the source says of it. An egg of a table or an option has no source.
   */
  readonly binding: Binding | undefined;
  /** Set if it is the egg of this option, and so no real parameter. */
  readonly option: "signal" | "before" | undefined;
  /** Its provider is a plain variable that has never been seen to change. */
  isVariable: boolean;
  /**
   * The egg, once it is known to be the same in every call: by a table, or by
   * that variable.
   */
  fixed: FixedEgg | undefined;
}

export interface FixedEgg {
  readonly egg: Declaration;
  /** The first argument of its `Egg(…)`. Another one shows a reassignment. */
  readonly argument?: unknown;
}

/** The former name of a minified position, which could have been anything. */
export const ANY_NAME = "*";

/** What a function takes. */
export interface ParameterList {
  readonly parameters: readonly Parameter[];
  /** The positions that destructure an object, whose keys are parameters. */
  readonly patterns: readonly {
    readonly position: number;
    readonly keys: readonly string[];
    /**
     * It has a default other than `{}`, which an empty object would displace.
     */
    readonly hasDefault: boolean;
  }[];
  readonly arity: number;
  /**
   * Its eggs are certain to be eggs. If not, a build has renamed `Egg` here,
   * and they are only candidates.
   */
  readonly isCertain: boolean;
}

/** The options of a hatched function, as `api/options.ts` has checked them. */
export interface Options {
  readonly isSync: boolean;
  readonly strict: boolean;
  readonly context?: Callable | undefined;
  /** How many parameters `context` has. */
  readonly contextArity: number;
  /**
   * The egg of `signal`, then those of `before`. They open ahead of all others.
   */
  readonly optionEggs: readonly Parameter[];
  readonly concurrent?: boolean | undefined;
  readonly cleanupTimeout?: number | undefined;
  /** Set if, and only if, `holdStreams` is. */
  readonly idleTimeout?: number | undefined;
  readonly isSuccess?: Callable | undefined;
  readonly tracer?: Tracer | undefined;
}

/** All that is known about calling one function. */
export interface FunctionInfo extends ParameterList {
  /** The function to call. */
  readonly fn: Callable;
  /** The one that users name: `fn`, or the hatched function around it. */
  readonly outerFn: Callable;
  /**
   * The one whose parameters run: `fn`, its parent class, or a spy's target.
   */
  readonly sourceFn: Callable;
  /** The text of `sourceFn`. */
  readonly source: string;
  /** A table's function has none, as its text is never read. */
  readonly signature: Signature | undefined;
  /** What calling it gives. A `value`, as of `Egg.value`, is not inspected. */
  readonly returns: "instance" | "generator" | "value" | "unknown";
  /** Why its parameters cannot be filled by name, if they cannot. */
  readonly whyUnreadable: string | undefined;
  /** Set for a mock: whether it still has the implementation that was read. */
  readonly isCurrent: (() => boolean) | undefined;
  /** Set for a hatched function. */
  readonly options: Options | undefined;
  /**
   * Set for a provider that `nest.share(egg)` made. It gets the call as `this`.
   */
  readonly share: {
    readonly egg: Declaration;
    readonly nest: {
      readonly context: object;
      readonly graph: {
        findUsed(
          provider: object,
          among: ReadonlySet<object>,
        ): object | undefined;
      };
    };
  } | undefined;
}

/** What comes of asking a function for an egg that is not fixed. */
export type Answer =
  /** `isNowFixed` says that later calls will not have to ask. */
  | { kind: "egg"; egg: Declaration; isNowFixed?: boolean }
  /** The default is no egg. `problem` says why that makes the call invalid. */
  | { kind: "default"; problem?: string | undefined }
  /**
   * The function has other eggs than was thought, so compiling it starts over.
   */
  | { kind: "revised"; info: FunctionInfo }
  /** The function had no more eggs, so asking it ran its body. */
  | { kind: "ran"; outcome: unknown };

/** Whether it is the function of `hatchEggs(table, fn)`. */
export function isTable({ signature, arity }: FunctionInfo): boolean {
  return signature === undefined && arity === 1;
}

export function eggsOf({ parameters }: ParameterList): Parameter[] {
  return parameters.filter(({ role }) => role === "egg");
}

/** The keys of a function's own eggs. */
export function eggKeysOf(list: ParameterList): string[] {
  return eggsOf(list).flatMap(({ key }): string | string[] => key ?? []);
}

/** What errors and spans call a hatched function. */
export function titleOf(info: FunctionInfo): string {
  return info.outerFn.name || describeParameters(info) || "anonymous";
}

/** Shows a function that has no name by its parameters: `(c, { id, db })`. */
export function describeParameters(
  { signature, patterns }: FunctionInfo,
): string {
  const parts = signature
    ? signature.parameters.map(({ name, keys }) =>
      keys ? describeKeys(keys.map((key) => key.name)) : name ?? "…"
    )
    : patterns
      .filter(({ keys }) => keys.length > 0)
      .map(({ keys }) => describeKeys(keys));
  return parts.length ? `(${parts.join(", ")})` : "";
}

export function describeKeys(keys: readonly unknown[]): string {
  return `{ ${keys.slice(0, 6).join(", ")}${keys.length > 6 ? ", …" : ""} }`;
}

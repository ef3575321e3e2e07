/** The plain data that both the library and the model are run on. */

/** What a provider is written as. A `factory` calls an inner function. */
export const HOSTS = [
  "function",
  "object",
  "class",
  "subclass",
  "factory",
  "hatched",
  "table",
] as const;

/** What a provider that is no generator returns. A `relay` passes on an input. */
export const RETURNING = ["plain", "nothing", "disposable", "relay"] as const;

/** What a generator has around its `yield`. */
export const YIELDING = ["bare", "rethrow", "swallow", "using"] as const;

/** What the function of an `Egg.around` does with the call's failure. */
export const LENDING = ["lend", "lendAndSwallow"] as const;

export type Behaviour =
  (typeof RETURNING | typeof YIELDING | typeof LENDING)[number];

/**
 * What a function does with its lazy egg. Only `once` lets a failure through.
 * A `late` one is handed to the body, and a `stray` one is not awaited.
 */
export type Use = "unused" | "once" | "retry" | "race" | "late" | "stray";

export interface EggParameter {
  readonly role: "egg";
  readonly name: string;
  readonly target: number;
  readonly useCache: boolean;
  readonly dispose: boolean;
  /** How the argument of `Egg(…)` is written. */
  readonly subject: "variable" | "expression" | "declaration";
  readonly lazy?: Use;
}

export interface NameParameter {
  readonly role: "name";
  readonly name: string;
  readonly hasDefault: boolean;
}

export type Parameter = EggParameter | NameParameter;

/** What a hatched function passes to `hatchEggs.with`. */
export interface Options {
  readonly strict: boolean;
  readonly context: boolean;
  readonly signal: boolean;
  readonly before: readonly EggParameter[];
}

export interface ParameterList {
  readonly parameters: readonly Parameter[];
  /** So many come by position. The others are keys of one object. */
  readonly positions: number;
  readonly hasRest: boolean;
  readonly callee: "Egg" | "lib.Egg" | "Depends";
  readonly options?: Options;
}

export interface Provider extends ParameterList {
  readonly host: typeof HOSTS[number];
  readonly behaviour: Behaviour;
  readonly isAsync: boolean;
}

export interface Root extends ParameterList {
  readonly host: "function" | "method" | "field" | "table";
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
}

export interface Graph {
  readonly providers: readonly Provider[];
  readonly root: Root;
  /** It is for `hatchEggs.sync`, so an around does not await its callback. */
  readonly isSync?: boolean;
}

export type Fault =
  | "open"
  /** Only the provider's first run in the call fails. */
  | "openOnce"
  /** A generator does not yield, or an around does not call back. */
  | "noYield"
  | "close"
  /** Throws an error whose cause is the one that the cleanup was given. */
  | "wrap"
  | "twice"
  | "hang"
  /** An around fails, or returns, without waiting for its callback. */
  | "failEarly"
  | "returnEarly";

export interface Call {
  /** The names that the caller passes. For an egg, that is a mock. */
  readonly given: readonly string[];
  readonly faults: Readonly<Partial<Record<number, Fault>>>;
  readonly body: "return" | "throw" | "throwUndefined";
  /** How many steps each wait takes, in rotation. */
  readonly delays: readonly number[];
  /** A step is a microtask, or a whole turn of the event loop. */
  readonly pace: "microtask" | "turn";
  /** The signal aborts as soon as the log has so many events. */
  readonly abortAt?: number;
  /** The scoped overrides that the call is made in, the outermost first. */
  readonly scopes?: readonly Override[];
  /** It also sends a value for each egg, and more arguments than are named. */
  readonly intrudes?: boolean;
}

export type Override = readonly [original: number, replacement: number];

export function isYielding(behaviour: Behaviour): boolean {
  return (YIELDING as readonly string[]).includes(behaviour);
}

export function isLending(behaviour: Behaviour): boolean {
  return (LENDING as readonly string[]).includes(behaviour);
}

/** Whether its cleanup can tell a failure from a success. */
export function catches(behaviour: Behaviour): boolean {
  return behaviour === "rethrow" || behaviour === "swallow" ||
    isLending(behaviour);
}

export function isStrict({ options }: ParameterList): boolean {
  return Boolean(options?.strict || options?.context);
}

/** A function's eggs, those of `before` first. */
export function eggsOf({ options, parameters }: ParameterList): EggParameter[] {
  const own = parameters.filter((parameter) => parameter.role === "egg");
  return [...options?.before ?? [], ...own];
}

export function isKey(list: ParameterList, parameter: Parameter): boolean {
  return list.parameters.indexOf(parameter) >= list.positions;
}

export function takesKeys(root: Root): boolean {
  return root.hasRest || root.positions < root.parameters.length;
}

/** The given names that the hatched function has somewhere to take. */
export function acceptedNames(root: Root, call: Call): readonly string[] {
  return call.given.filter((given) =>
    takesKeys(root) || root.parameters.some(({ name }) => name === given)
  );
}

export function disposingAll<T extends ParameterList>(list: T): T {
  const parameters = list.parameters.map((parameter) =>
    parameter.role === "egg" ? { ...parameter, dispose: true } : parameter
  );
  return { ...list, parameters };
}

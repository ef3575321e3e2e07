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

export type Behaviour = (typeof RETURNING | typeof YIELDING)[number];

export interface EggParameter {
  readonly role: "egg";
  readonly name: string;
  readonly target: number;
  readonly useCache: boolean;
  readonly dispose: boolean;
  /** How the argument of `Egg(…)` is written. */
  readonly subject: "variable" | "expression" | "declaration";
}

export interface NameParameter {
  readonly role: "name";
  readonly name: string;
  readonly hasDefault: boolean;
}

export type Parameter = EggParameter | NameParameter;

export interface ParameterList {
  readonly parameters: readonly Parameter[];
  /** So many come by position. The others are keys of one object. */
  readonly positions: number;
  readonly hasRest: boolean;
  readonly callee: "Egg" | "lib.Egg" | "Depends";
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
}

/** `wrap` throws an error whose cause is the one that the cleanup was given. */
export type Fault = "open" | "noYield" | "close" | "wrap" | "twice" | "hang";

export interface Call {
  /** The names that the caller passes. For an egg, that is a mock. */
  readonly given: readonly string[];
  readonly faults: Readonly<Partial<Record<number, Fault>>>;
  readonly body: "return" | "throw" | "throwUndefined";
  /** How many steps each wait takes, in rotation. */
  readonly delays: readonly number[];
  /** A step is a microtask, or a whole turn of the event loop. */
  readonly pace: "microtask" | "turn";
}

export type Override = readonly [original: number, replacement: number];

export function isYielding(behaviour: Behaviour): boolean {
  return (YIELDING as readonly string[]).includes(behaviour);
}

/** The given names that the hatched function has somewhere to take. */
export function acceptedNames(root: Root, call: Call): readonly string[] {
  const takesObject = root.hasRest || root.positions < root.parameters.length;
  return call.given.filter((given) =>
    takesObject || root.parameters.some(({ name }) => name === given)
  );
}

export function disposingAll<T extends ParameterList>(list: T): T {
  const parameters = list.parameters.map((parameter) =>
    parameter.role === "egg" ? { ...parameter, dispose: true } : parameter
  );
  return { ...list, parameters };
}

/** The first stage: a function's source goes in, and plain data comes out. */
import {
  catchesAtYield,
  findCallees,
  findCalls,
  readsArguments,
} from "./body.ts";
import type { CallSite } from "./calls.ts";
import { isClass, readOutline } from "./outline.ts";
import { type Binding, readParameters } from "./parameters.ts";
import { tokenize } from "./tokenize.ts";
import { shapesOf, textOf } from "./tokens.ts";

export type { Binding, CallSite };

/** What a function's source says about it. */
export interface Signature {
  /** `native` shows no source: it may be bound, a proxy or bytecode too. */
  readonly kind: "function" | "class" | "native";
  readonly parameters: readonly Binding[];
  /** It takes arguments that it does not name, as a wrapper does. */
  readonly forwards: boolean;
  /** It is a generator with no `try` or `using` around its `yield`. */
  readonly cannotCatch: boolean;
  /** The last piece of each callee in the source: `f`, `.f` or `["f"]`. */
  readonly callees: readonly string[];
  /** Its parameter list has no white space in it or after it. */
  readonly isCompact: boolean;
}

const NATIVE_CODE = /\{\s*\[native code\]\s*\}\s*$/;

/** Hermes prints a marker for the body, and bytenode blanks for the whole. */
const BYTECODE = /\{\s*\[bytecode\]\s*\}\s*$|^["\s\u200b]*$/;

/** Whether a function was compiled to bytecode, which keeps no source. */
export function isBytecode(source: string): boolean {
  return BYTECODE.test(source);
}

const NO_PARAMETER_LIST: Signature = {
  kind: "native",
  parameters: [],
  forwards: true,
  cannotCatch: false,
  callees: [],
  isCompact: false,
};

/** Reads a function's source. Throws a `SyntaxError` if it cannot. */
export function readSignature(source: string): Signature {
  if (NATIVE_CODE.test(source) || isBytecode(source)) return NO_PARAMETER_LIST;
  const tokens = tokenize(source);
  const kind = isClass(tokens) ? "class" : "function";
  const outline = readOutline(tokens);
  if (!outline) return { ...NO_PARAMETER_LIST, kind };

  const { isArrow, isGenerator, isCompact, body } = outline;
  const parameters = readParameters(outline.parameters);
  const hasRest = parameters.some(({ isRest }) => isRest);
  // An arrow has no `arguments` of its own.
  const usesArguments = !isArrow && readsArguments(body);
  return {
    kind,
    parameters,
    forwards: hasRest || usesArguments,
    cannotCatch: isGenerator && !catchesAtYield(body),
    callees: findCallees(tokens),
    isCompact,
  };
}

/** The calls in a function that are no defaults. */
export function readBodyCalls(source: string): CallSite[] {
  return findCalls(tokenize(source));
}

/** Whether a class runs code for its fields before it takes its parameters. */
export function initializesFirst(source: string): boolean {
  const tokens = tokenize(source);
  if (tokens.some(({ shape }) => shape === "extends")) return false;
  const members = shapesOf(tokens.at(-1)!.inner);
  return /(?<! static \S+) = (?!(?:"|true|false|null)(?: ;|$))/.test(members);
}

/** Source as a call site has it: without white space and comments. */
export function compact(source: string): string {
  return textOf(tokenize(source));
}

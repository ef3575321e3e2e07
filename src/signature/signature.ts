import { findCalls, guardsYield, readsArguments } from "./body.ts";
import { callsEgg, type CallSite } from "./calls.ts";
import { findLoweredGenerator } from "./lowered.ts";
import { type Binding, readParameters } from "./parameters.ts";
import {
  refuse,
  shapesBefore,
  textOf,
  type Token,
  tokenize,
  unescape,
} from "./tokens.ts";

/** What a function's source says about it. */
export interface Signature {
  /** `native` also covers bound functions and proxies, which show no source. */
  readonly kind: "function" | "class" | "native";
  readonly parameters: readonly Binding[];
  /** It takes arguments that it does not name, as a wrapper does. */
  readonly forwards: boolean;
  /** It is a generator with nowhere to receive an error at its `yield`. */
  readonly isUnguarded: boolean;
  /** The source spells `Egg` out, so a call under another name is no egg. */
  readonly spellsEgg: boolean;
  readonly isMinified: boolean;
}

const NO_PARAMETERS: Signature = {
  kind: "native",
  parameters: [],
  forwards: true,
  isUnguarded: false,
  spellsEgg: false,
  isMinified: false,
};

const NATIVE = /\{\s*\[native code\]\s*\}\s*$/;

/** `class() {}` is a method. */
const CLASS_HEAD = /^ (?:class [^(]|@)/;
/** The shapes before a function called `constructor` that is not the class's. */
const NOT_CONSTRUCTOR = / (?:static(?: async| get| set)?|function)(?: \*)?$/;

/** Reads a function's source. Throws a `SyntaxError` if it cannot. */
export function readSignature(source: string): Signature {
  if (NATIVE.test(source)) return NO_PARAMETERS;
  const all = tokenize(source);
  const isClass = CLASS_HEAD.test(shapesBefore(all, 2));
  const tokens = isClass ? all.at(-1)!.inner : all;
  const start = tokens.findIndex(({ shape }, at) => {
    const next = tokens[at + 1]?.shape;
    const opensBlock = shape === "(" && next === "{";
    return isClass
      ? opensBlock && namesConstructor(tokens, at - 1)
      : opensBlock || next === "=>";
  });
  if (start < 0) {
    return isClass ? { ...NO_PARAMETERS, kind: "class" } : refuse();
  }

  // An arrow has no `arguments` and no `yield`, so its `=>` serves as its body.
  const [list, body] = tokens.slice(start);
  const parameters = readParameters(list.shape === "(" ? list.inner : [list]);
  const generator = !isClass && shapesBefore(tokens, start).includes("*")
    ? body
    : findLoweredGenerator(body.inner);
  return {
    kind: isClass ? "class" : "function",
    parameters,
    forwards: parameters.some((parameter) => parameter.isRest) ||
      readsArguments(body.inner),
    isUnguarded: !!generator && !guardsYield(generator.inner),
    spellsEgg: callsEgg(all),
    isMinified: list.gaps === body.gaps,
  };
}

/** The calls in a function that could be `Egg(…)` and are no defaults. */
export function readBodyCalls(source: string): CallSite[] {
  return findCalls(tokenize(source));
}

/** Source as a call site has it: without white space and comments. */
export function compact(source: string): string {
  return textOf(tokenize(source));
}

function namesConstructor(members: Token[], at: number): boolean {
  return /^["']?constructor["']?$/.test(unescape(members[at]?.text ?? "")) &&
    !NOT_CONSTRUCTOR.test(shapesBefore(members, at));
}

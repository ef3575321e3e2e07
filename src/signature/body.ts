import { type CallSite, readCall } from "./calls.ts";
import {
  isWord,
  search,
  shapesBefore,
  STATEMENT_HEAD,
  textOf,
  type Token,
} from "./tokens.ts";

const GENERATOR_HEAD = /(?:^| function| async| static| [{,;]) \*(?: \S+)? \($/;

/**
 * Whether an error thrown at a generator's `yield` has somewhere to go: a `try`
 * around it, a `using` in its scope, or the generator behind a `yield*`.
 */
export function guardsYield(block: Token[], isGuarded?: boolean): boolean {
  return search(block, ({ shape, inner }, at, siblings) => {
    const next = siblings[at + 1];
    isGuarded ||= shape === "using" && isWord(next);
    if (shape === "yield") return isGuarded || next?.shape === "*";
    if (shape !== "{") return;
    const before = shapesBefore(siblings, at);
    const isTried = before.endsWith(" try") || next?.shape === "finally";
    // A nested generator's `yield`s are its own.
    return !GENERATOR_HEAD.test(before) &&
      guardsYield(inner, isGuarded || isTried);
  });
}

/**
 * What follows an `arguments` that passes nothing on: it is a key, or a compiler
 * hands it to a lowered body that takes none.
 */
const UNUSED_ARGUMENTS = /^[:(]|^,(?:void0,)?function\*?[\w$]*\(\)/;

/** Whether a body reads `arguments`, as wrappers and lowered defaults do. */
export function readsArguments(block: Token[]): boolean {
  return search(block, ({ shape }, at, siblings) => {
    if (shape === "arguments") {
      const startsEntry = !at || siblings[at - 1].shape === ",";
      return !startsEntry ||
        !UNUSED_ARGUMENTS.test(textOf(siblings.slice(at + 1, at + 9)));
    }
    // A nested function's `arguments` are its own.
    const before = shape === "{" ? shapesBefore(siblings, at) : "";
    if (before.endsWith("(") && !STATEMENT_HEAD.test(before)) return false;
  });
}

/** The calls that could be `Egg(…)`, apart from nested functions' defaults. */
export function findCalls(block: Token[]): CallSite[] {
  const calls: CallSite[] = [];
  search(block, ({ shape }, at, siblings) => {
    if (shape !== "(") return;
    const isParameterList = /^(?:=>|\{)/.test(siblings[at + 1]?.shape) &&
      !STATEMENT_HEAD.test(shapesBefore(siblings, at + 1));
    if (isParameterList) return false;
    let start = at - 1;
    while (siblings[start]?.shape === ".") start--;
    if (start < 0 || siblings[start - 1]?.shape === "new") return;
    const call = readCall(siblings.slice(start, at + 1), new Map());
    if (call) calls.push(call);
  });
  return calls;
}

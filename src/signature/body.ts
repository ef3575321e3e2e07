import {
  isWord,
  search,
  shapesBefore,
  shapesOf,
  splitAtCommas,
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
 * Below ES2018, an async generator is compiled to a function that only does
 * `return __asyncGenerator(…, function* () {…})`. Finds that inner body.
 */
export function findLoweredGenerator(block: Token[]): Token | undefined {
  const at = block.findIndex(({ shape }, at) => at > 1 && shape !== ".");
  const last = splitAtCommas(block[at]?.inner ?? []).at(-1) ?? [];
  const isLowered = block[0]?.shape === "return" &&
    /async_?generator/i.test(textOf(block.slice(1, at))) &&
    /^ function \*(?: \S+)? \( \{$/.test(shapesOf(last));
  return isLowered ? last.at(-1) : undefined;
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

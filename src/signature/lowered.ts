/** Below ES2018, an async generator is compiled to a helper and a sync one. */
import {
  search,
  shapesBefore,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
} from "./tokens.ts";

const HELPER = /async_?generator|(?:^|\.)[\w$]{1,2}\)?$/i;

/** The body of that sync generator, if this is the body of such a function. */
export function findLoweredGenerator(block: Token[]): Token | undefined {
  return findPassedToHelper(block) ?? findInlined(block);
}

/** `return helper(this, …, function* () {…})`, or `helper(function* () {…})()`. */
function findPassedToHelper(block: Token[]): Token | undefined {
  const at = block.findIndex(({ shape }, at) => at > 1 && shape !== ".");
  const list = block[at]?.inner ?? [];
  const last = splitAtCommas(list).at(-1) ?? [];
  const isLowered = block[0]?.shape === "return" &&
    HELPER.test(textOf(block.slice(1, at))) &&
    (list[0]?.shape === "this" || /^[.(]/.test(block[at + 1]?.shape)) &&
    /^ function \*(?: \S+)? \( \{$/.test(shapesOf(last));
  return isLowered ? last.at(-1) : undefined;
}

/** A minifier inlines a helper that has one use: `return a = function* () {…}, …`. */
function findInlined(block: Token[]): Token | undefined {
  const at = block.findIndex(({ shape }) => shape === "return");
  let body: Token | undefined;
  search(at < 0 ? [] : block.slice(at), (token, at, siblings) => {
    if (token.shape === ";") return true;
    if (token.shape !== "{") return;
    if (shapesBefore(siblings, at).endsWith(" = function * (")) body = token;
    return !!body;
  });
  return body;
}

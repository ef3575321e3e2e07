import { blockAround, isWord, textOf, type Token } from "./tokens.ts";

/**
 * Whether an error thrown at a generator's `yield` has somewhere to go: a `try`
 * around it, a `using` in its scope, or the generator behind a `yield*`.
 */
export function guardsYield(tokens: Token[], body: number): boolean {
  let guardedUntil = 0;
  for (let at = body + 1; at < tokens[body].partner; at++) {
    const token = tokens[at];
    const next = tokens[at + 1];
    if (token.text === "*") {
      at = skipGenerator(tokens, at);
    } else if (isWord(token, "yield")) {
      if (at < guardedUntil || next.text === "*") return true;
    } else if (at > guardedUntil) {
      if (isWord(token, "try") && next.text === "{") {
        guardedUntil = next.partner;
      } else if (isWord(token, "using") && next.kind === "word") {
        guardedUntil = tokens[blockAround(tokens, at)].partner;
      }
    }
  }
  return false;
}

/** A nested generator's `yield`s are its own. Returns where it ends. */
function skipGenerator(tokens: Token[], star: number): number {
  const next = tokens[star + 1];
  const list = tokens[next.text === "(" ? star + 1 : next.partner + 1];
  const body = list?.text === "(" ? tokens[list.partner + 1] : undefined;
  const isGenerator = /^(?:function|async|static|[{},;])$/
    .test(tokens[star - 1].text);
  return isGenerator && body?.text === "{" ? body.partner : star;
}

/** Compilers hand `arguments` to a lowered body even when it takes none. */
const UNUSED_ARGUMENTS = /^,(?:void0,)?function\*?[\w$]*\(\)/;

/** Whether a body reads `arguments`, as wrappers and lowered defaults do. */
export function readsArguments(tokens: Token[], body: number): boolean {
  return tokens.some((token, at) =>
    isWord(token, "arguments") && blockAround(tokens, at) === body &&
    !UNUSED_ARGUMENTS.test(textOf(tokens, [at + 1, at + 10]))
  );
}

/** What a function's body shows. */
import { type CallSite, readCall } from "./calls.ts";
import {
  expectsOperand,
  followsStatementHead,
  isWord,
  search,
  shapesBefore,
  textOf,
  type Token,
  unwrap,
} from "./tokens.ts";

const GENERATOR_HEAD = /(?:^| function| async| static| [{,;]) \*(?: \S+)? \($/;

/**
 * What follows an `arguments` that passes nothing on: it is a key, or it goes
 * along with a generator function that takes no parameters.
 */
const UNUSED_ARGUMENTS = /^[:(]|^,(?:void0,)?function\*?[\w$]*\(\)/;
/** As many tokens as that pattern looks ahead. */
const UNUSED_REACH = 8;

/**
 * Whether an error thrown at a generator's `yield` has somewhere to go: a `try`
 * around it, a `using` in its scope, or the generator behind a `yield*`.
 */
export function catchesAtYield(block: Token[], isCaught = false): boolean {
  return search(block, ({ shape, inner }, at, siblings) => {
    const next = siblings[at + 1];
    if (shape === "using" && isWord(next)) isCaught = true;
    if (shape === "yield") return isCaught || next?.shape === "*";
    if (shape !== "{") return undefined;

    const before = shapesBefore(siblings, at);
    // A nested generator's `yield`s are its own.
    if (GENERATOR_HEAD.test(before)) return false;
    const isTried = before.endsWith(" try") || next?.shape === "finally";
    return catchesAtYield(inner, isCaught || isTried);
  });
}

/** Whether a body reads `arguments`, as a wrapper does. */
export function readsArguments(block: Token[]): boolean {
  return search(block, ({ shape }, at, siblings) => {
    // A nested function's `arguments` are its own.
    if (isFunctionBody(siblings, at)) return false;
    if (shape !== "arguments") return undefined;

    const startsEntry = at === 0 || siblings[at - 1]!.shape === ",";
    const following = siblings.slice(at + 1, at + 1 + UNUSED_REACH);
    const isUnused = startsEntry && UNUSED_ARGUMENTS.test(textOf(following));
    return !isUnused;
  });
}

/** Every call, apart from those in the defaults of a parameter list. */
export function findCalls(tokens: Token[]): CallSite[] {
  const calls: CallSite[] = [];
  search(tokens, (_, at, siblings) => {
    const isParameterList = siblings[at + 1]?.shape === "=>" ||
      isFunctionBody(siblings, at + 1);
    if (isParameterList) return false;
    if (!isArgumentList(siblings, at)) return undefined;

    let start = at - 1;
    while (siblings[start]?.shape === ".") start--;
    if (start < 0 || siblings[start - 1]?.shape === "new") return undefined;
    const call = readCall(siblings.slice(start, at + 1), new Set());
    if (call) calls.push(call);
    return undefined;
  });
  return calls;
}

/**
 * The last piece of each callee: `f`, `.f`, `["f"]`, or `a.f` in `(0, a.f)`.
 */
export function findCallees(tokens: Token[]): string[] {
  const callees = new Set<string>();
  search(tokens, (token, at, siblings) => {
    const isCalled = isArgumentList(siblings, at + 1) &&
      siblings[at - 1]?.shape !== "new";
    if (isCalled) callees.add(textOf(unwrap([token])));
  });
  return [...callees];
}

/** Whether this is the block of a function or a method. An arrow's is not. */
function isFunctionBody(tokens: Token[], at: number): boolean {
  return tokens[at]?.shape === "{" && tokens[at - 1]?.shape === "(" &&
    !followsStatementHead(tokens, at);
}

function isArgumentList(tokens: Token[], at: number): boolean {
  return tokens[at]?.shape === "(" && !expectsOperand(tokens, at) &&
    !followsStatementHead(tokens, at + 1);
}

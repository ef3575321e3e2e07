import { endOfFunction } from "./expressions.ts";
import { isLoneLiteral, mayTakeFunction } from "./literals.ts";
import { expressionsIn, readEntries } from "./patterns.ts";
import {
  isWord,
  search,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
  unwrap,
} from "./tokens.ts";

/** An expression of the form `callee(arguments)`. */
export interface CallSite {
  readonly callee: string;
  /** The text of the first argument. */
  readonly argument: string;
  /**
   * The source does not show what the call is: its callee comes from outside
   * the function, and its arguments are not plain data.
   */
  readonly isOpaque: boolean;
  /**
   * Set if the arguments can be evaluated at any time, with no effect: they are
   * a variable from outside, a fixed member of one or of `this`, and at most a
   * literal of booleans after that.
   */
  readonly reference: "variable" | "member" | "this" | undefined;
  /** The arguments may read a parameter, `this`, `super` or `arguments`. */
  readonly usesArguments: boolean;
}

/** The variables that the parameters before a call have bound. */
type Parameters = Pick<ReadonlySet<string>, "has">;

/** The shapes of a word that is followed only by members and brackets. */
const CALLEE = /^ (?!(?:new|typeof|void|delete|import)(?: |$))\S+(?: [.[(])*$/;
/**
 * The shapes of arguments that begin with a literal or an array, or are none.
 */
const PLAIN_DATA = /^(?: \[)?(?: ,|$)|^ ["!-]/;
/** The shapes of a word that is followed only by members. */
const PATH =
  /^ (?!(?:null|true|false|super|arguments|import|new|typeof|void|delete|await|yield)(?: |$))\S+(?: [.[])*$/;
const FLAG = /^(["']?)\w+\1:(?:true|false|![01])$/;
const BOUND_BY_CALL = /^(?:this|super|arguments)$/;

/** Reads an expression if, as a whole, it is a call. */
export function readCall(
  tokens: Token[],
  parameters: Parameters,
): CallSite | undefined {
  const list = tokens.at(-1);
  if (list?.shape !== "(") return undefined;
  const head = unwrap(tokens.slice(0, -1));
  if (!isWord(head[0]) || !CALLEE.test(shapesOf(head))) return undefined;

  const callee = textOf(head);
  const root = head[0]!.shape;
  const isFromOutside = root !== "this" && !parameters.has(root);
  const takesPlainData = PLAIN_DATA.test(shapesOf(list.inner)) ||
    !mayTakeFunction(list.inner);
  const [first = [], ...others] = splitAtCommas(list.inner);
  return {
    callee,
    argument: textOf(first),
    isOpaque: isFromOutside && !callee.includes("(") && !takesPlainData,
    reference: hasOnlyFlags(others)
      ? readReference(first, parameters)
      : undefined,
    usesArguments: [...withoutBody(first), ...others]
      .some((expression) => usesArguments(expression, parameters)),
  };
}

function readReference(
  argument: Token[],
  parameters: Parameters,
): CallSite["reference"] {
  const [root, ...members] = argument;
  const isReference = isWord(root) && PATH.test(shapesOf(argument)) &&
    !parameters.has(root!.shape) &&
    members.every(({ shape, inner }) => shape === "." || isLoneLiteral(inner));
  if (!isReference) return undefined;
  if (root!.shape === "this") return "this";
  return members.length > 0 ? "member" : "variable";
}

/**
 * Whether the arguments after the first are none, or one like `{ lazy: true }`.
 */
function hasOnlyFlags([options, third]: Token[][]): boolean {
  return !options || !third && shapesOf(options) === " {" &&
      splitAtCommas(options[0]!.inner).every((entry) =>
        FLAG.test(textOf(entry))
      );
}

/**
 * An argument or, if it is a function literal, what its parameters evaluate.
 */
function withoutBody(argument: Token[]): Token[][] {
  const [first] = argument;
  if (shapesOf(argument) === " (") {
    const operands = splitAtCommas(first!.inner);
    const last = operands.pop() ?? [];
    return [...operands, ...withoutBody(last)];
  }
  const isFunction = endOfFunction(argument, 0) === argument.length &&
    first!.shape !== "class";
  if (!isFunction) return [argument];
  const list = argument.find(({ shape }) => shape === "(" || shape === "=>");
  return expressionsIn(readEntries(list?.inner ?? []));
}

function usesArguments(expression: Token[], parameters: Parameters): boolean {
  return search(expression, ({ shape }, at, siblings) => {
    if (!parameters.has(shape) && !BOUND_BY_CALL.test(shape)) return undefined;
    const startsEntry = at === 0 || siblings[at - 1]!.shape === ",";
    const isKey = startsEntry && siblings[at + 1]?.shape === ":";
    return !isKey;
  });
}

import { endOfFunction } from "./expressions.ts";
import { mayTakeFunction, readKey } from "./literals.ts";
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
   * The first argument, if it is `this` or a variable from outside with only
   * fixed, public members after it: `["this", "source"]`.
   */
  readonly path: readonly string[] | undefined;
  /** The second argument, if it is left out or is a literal of booleans. */
  readonly options: Readonly<Record<string, boolean>> | undefined;
  /** The arguments may read a parameter, `this`, `super` or `arguments`. */
  readonly readsCall: boolean;
}

/** The variables that the parameters before a call have bound. */
type Parameters = Pick<ReadonlySet<string>, "has">;

/** The shapes of a word that is followed only by members and brackets. */
const CALLEE = /^ (?!(?:new|typeof|void|delete|import)(?: |$))\S+(?: [.[(])*$/;
/** The shapes of arguments that begin with a literal or an array, or are none. */
const PLAIN_DATA = /^(?: \[)?(?: ,|$)|^ ["!-]/;
/** The shapes of a word that is followed only by members. */
const PATH =
  /^ (?!(?:null|true|false|super|arguments|import|new|typeof|void|delete|await|yield)(?: |$))\S+(?: [.[])*$/;
const FLAG = /^(["']?)(\w+)\1:(?:(true|!0)|false|!1)$/;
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
  const isSpread = first[0]?.shape === "...";
  return {
    callee,
    argument: textOf(first),
    isOpaque: isFromOutside && !callee.includes("(") && !takesPlainData,
    path: readPath(first, parameters),
    options: isSpread ? undefined : readOptions(others),
    readsCall: [...withoutBody(first), ...others]
      .some((expression) => readsCall(expression, parameters)),
  };
}

function readPath(
  argument: Token[],
  parameters: Parameters,
): string[] | undefined {
  const [root, ...members] = argument;
  if (!isWord(root) || !PATH.test(shapesOf(argument))) return undefined;
  if (parameters.has(root!.shape)) return undefined;
  const hasPrivateOrEscape = members.some(({ text }) => /^\.#|\\/.test(text));
  if (hasPrivateOrEscape) return undefined;
  const keys = members.map(readKey);
  const isFixed = keys.every((key) => key !== undefined);
  return isFixed ? [root!.text, ...keys] : undefined;
}

/** Reads the arguments after the first. */
function readOptions(others: Token[][]): Record<string, boolean> | undefined {
  const [literal] = others;
  if (!literal) return {};
  if (others.length > 1 || shapesOf(literal) !== " {") return undefined;
  const options: Record<string, boolean> = {};
  for (const entry of splitAtCommas(literal[0]!.inner)) {
    const flag = FLAG.exec(textOf(entry));
    if (!flag) return undefined;
    const [, , name, truth] = flag;
    options[name!] = truth !== undefined;
  }
  return options;
}

/** An argument or, if it is a function literal, what its parameters evaluate. */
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

function readsCall(expression: Token[], parameters: Parameters): boolean {
  return search(expression, ({ shape }, at, siblings) => {
    if (!parameters.has(shape) && !BOUND_BY_CALL.test(shape)) return undefined;
    const startsEntry = at === 0 || siblings[at - 1]!.shape === ",";
    const isKey = startsEntry && siblings[at + 1]?.shape === ":";
    return !isKey;
  });
}

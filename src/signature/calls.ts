import {
  isWord,
  search,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
} from "./tokens.ts";

/** An expression of the form `callee(arguments)`, which may be an egg. */
export interface CallSite {
  readonly callee: string;
  /** The text of the first argument. */
  readonly argument: string;
  /** It takes a variable from outside and, at most, literal options. */
  readonly isConstant: boolean;
}

/** `Egg` as compilers write it: `Egg2`, `Egg$1`, `lib.Egg`, `lib["Egg"]`. */
const EGG = /(?:^|[."'])Egg(?:[$_]?\d+)?["'\])]*$/;
/** The shapes of a variable that is followed only by members and brackets. */
const PATH = /^ (?!(?:new|typeof|void|delete|import)(?: |$))\S+(?: [.[(])*$/;
/** The shapes of arguments that begin with no provider, but with plain data. */
const PLAIN_DATA = /^(?: \[)?(?: ,|$)|^ ["!-]/;
const LITERAL_OPTIONS = /^(?:,\{(?:\w+:(?:true|false|![01]),?)*\})?,?$/;

/** Whether a callee is `Egg` by its spelling alone. */
export function isSpelledEgg(callee: string): boolean {
  return EGG.test(callee);
}

/** Whether anything in the source is a call of something spelled `Egg`. */
export function callsEgg(tokens: Token[]): boolean {
  return search(
    tokens,
    (token, at, siblings) =>
      siblings[at + 1]?.shape === "(" && siblings[at - 1]?.shape !== "new" &&
        isSpelledEgg(textOf(unwrap([token]))) || undefined,
  );
}

/** Reads an expression if, as a whole, it is a call that could be `Egg(…)`. */
export function readCall(
  tokens: Token[],
  parameters: ReadonlyMap<string, unknown>,
): CallSite | undefined {
  const list = tokens.at(-1);
  const path = unwrap(tokens.slice(0, -1));
  if (list?.shape !== "(" || !isWord(path[0]) || !PATH.test(shapesOf(path))) {
    return;
  }

  const isOutside = (token: Token): boolean =>
    isWord(token) && token.shape !== "this" && !parameters.has(token.shape);
  const callee = textOf(path);
  const couldBeAlias = isOutside(path[0]) && !callee.includes("(") &&
    !PLAIN_DATA.test(shapesOf(list.inner));
  if (!couldBeAlias && !isSpelledEgg(callee)) return;

  const [first, ...others] = list.inner;
  const isVariable = isOutside(first) && (others[0]?.shape ?? ",") === ",";
  return {
    callee,
    argument: textOf(splitAtCommas(list.inner)[0] ?? []),
    isConstant: isVariable && LITERAL_OPTIONS.test(textOf(others)),
  };
}

/** Reduces `(0, lib.Egg)` and `(counter++, Egg(x))` to their last operand. */
export function unwrap(tokens: Token[]): Token[] {
  return shapesOf(tokens) === " ("
    ? unwrap(splitAtCommas(tokens[0].inner).at(-1) ?? [])
    : tokens;
}

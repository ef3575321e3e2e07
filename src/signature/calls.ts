import { type Range, splitAtCommas, textOf, type Token } from "./tokens.ts";

/** A default of the form `callee(arguments)`, which may be an egg. */
export interface DefaultCall {
  readonly callee: string;
  /** The first argument, if it is a variable from outside the function. */
  readonly subject: string | undefined;
  /** The arguments are `subject` and, at most, literal options. */
  readonly isConstant: boolean;
}

/** `Egg` as compilers write it: `Egg2`, `Egg$1`, `lib.Egg`, `lib["Egg"]`. */
const EGG = /(?:^|[."'])Egg(?:[$_]?\d+)?["'\])]*$/;
const LITERAL_OPTIONS = /^(?:,\{(?:\w+:(?:true|false|![01]),?)*\})?,?$/;
const OPERATOR = /^(?:new|typeof|void|delete|await|function|import)$/;

/** Whether a callee is `Egg` by its spelling alone. */
export function isSpelledEgg(callee: string): boolean {
  return EGG.test(callee);
}

/** Whether anything in the source is a call of something spelled `Egg`. */
export function callsEgg(tokens: Token[]): boolean {
  return tokens.some((token, at) =>
    isSpelledEgg(token.text) && tokens[at - 1]?.text !== "new" &&
    /^[\])]*\(/.test(textOf(tokens, [at + 1, at + 4]))
  );
}

/** Reads a default if, as a whole, it is a call that could be `Egg(…)`. */
export function readCall(
  tokens: Token[],
  range: Range,
  isParameter: (name: string) => boolean,
): DefaultCall | undefined {
  const [from, to] = unwrap(tokens, range);
  const open = tokens[to - 1].partner;
  if (tokens[open].text !== "(" || open <= from) return;
  const path = unwrap(tokens, [from, open]);
  if (!isPath(tokens, path)) return;

  const callee = textOf(tokens, path);
  const root = tokens[path[0]].text;
  const first = tokens[open + 1];
  const couldBeAlias = root !== "this" && !isParameter(root) &&
    !callee.includes("(") && first.kind !== "literal" &&
    !/^[)!-]/.test(first.text);
  if (!couldBeAlias && !isSpelledEgg(callee)) return;

  const isVariable = first.kind === "word" && first.text !== "this" &&
    !isParameter(first.text) && /^[,)]/.test(tokens[open + 2].text);
  return {
    callee,
    subject: isVariable ? first.text : undefined,
    isConstant: isVariable &&
      LITERAL_OPTIONS.test(textOf(tokens, [open + 2, to - 1])),
  };
}

/** Reduces `(0, lib.Egg)` and `(counter++, Egg(x))` to their last operand. */
function unwrap(tokens: Token[], range: Range): Range {
  for (;;) {
    const [from, to] = range;
    const isWrapped = tokens[from].text === "(" &&
      tokens[from].partner === to - 1 && to - from > 2;
    if (!isWrapped) return range;
    range = splitAtCommas(tokens, [from + 1, to - 1]).at(-1)!;
  }
}

/** Whether a range is a variable followed only by members and brackets. */
function isPath(tokens: Token[], [from, to]: Range): boolean {
  const root = tokens[from];
  if (root.kind !== "word" || OPERATOR.test(root.text)) return false;
  for (let at = from + 1; at < to; at = tokens[at].partner + 1) {
    const { kind, text } = tokens[at];
    if (kind !== "member" && !/^[.[(]$/.test(text)) return false;
  }
  return true;
}

/**
 * A word, a symbol, a literal, or a pair of brackets with all that is inside.
 */
export interface Token {
  /**
   * What the grammar sees: the word or symbol, the opening bracket, `"` for any
   * literal, or `.` for a dot with its name, which is no keyword or variable.
   */
  readonly shape: string;
  /** Its source without white space and comments. Words are unescaped. */
  text: string;
  /** What is between its brackets, or a template's substitutions. */
  inner: Token[];
  /** How many spaces and comments lie between the source's start and it. */
  readonly gaps: number;
}

/** As many shapes as any pattern looks back or ahead. */
const REACH = 5;

const TAKES_OPERAND =
  /^$| (?:return|typeof|instanceof|in|new|delete|void|throw|case|do|else|yield|await|extends|=>|\.\.\.|[!%&*+,/:-?^|~-])$/;
const STATEMENT_HEAD =
  / (?:if|while|for|for await|with|switch|try \{ catch) \($/;

export function refuse(reason = "its source is not understood"): never {
  throw new SyntaxError(reason);
}

export function textOf(tokens: Token[]): string {
  return tokens.map((token) => token.text).join("");
}

/** Each shape after a space, so that a regular expression can match syntax. */
export function shapesOf(tokens: Token[]): string {
  let shapes = "";
  for (const { shape } of tokens) shapes += " " + shape;
  return shapes;
}

/** The last few shapes before an index. */
export function shapesBefore(tokens: Token[], at: number): string {
  return shapesOf(tokens.slice(Math.max(at - REACH, 0), at));
}

/** The first few shapes from an index on. */
export function shapesFrom(tokens: Token[], at: number): string {
  return shapesOf(tokens.slice(at, at + REACH));
}

/** Whether the token is a keyword or a variable. */
export function isWord(token: Token | undefined): boolean {
  return /^[\w$\x80-\uffff]/.test(token?.shape ?? "");
}

/** Whether a value has to start at this index, as it has after an operator. */
export function expectsOperand(tokens: Token[], at: number): boolean {
  return TAKES_OPERAND.test(shapesBefore(tokens, at));
}

/** Whether the body of an `if`, a loop or the like starts at this index. */
export function followsStatementHead(tokens: Token[], at: number): boolean {
  return STATEMENT_HEAD.test(shapesBefore(tokens, at));
}

export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.shape === ",") parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** Reduces `(0, lib.Egg)` and `(counter++, Egg(x))` to their last operand. */
export function unwrap(tokens: Token[]): Token[] {
  const isParenthesized = tokens.length === 1 && tokens[0]!.shape === "(";
  if (!isParenthesized) return tokens;
  return unwrap(splitAtCommas(tokens[0]!.inner).at(-1) ?? []);
}

/**
 * Searches the tree. `test` says whether a token is a hit or, by returning
 * nothing, leaves that to the tokens inside it.
 */
export function search(
  tokens: Token[],
  test: (token: Token, at: number, siblings: Token[]) => boolean | void,
): boolean {
  return tokens.some((token, at) =>
    test(token, at, tokens) ?? search(token.inner, test)
  );
}

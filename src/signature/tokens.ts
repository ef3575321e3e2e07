/** A word, a symbol, a literal, or a pair of brackets with all that is inside. */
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
  /** How many spaces and comments the source has before it. */
  readonly gaps: number;
}

const GAP = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const LITERAL =
  /\.?\d[\w.]*|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'/y;
const REGEXP = /\/(?!\*)(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\/\w*/y;
/** It fails at a stray closing bracket, and at a literal that has no end. */
const WORD_OR_SYMBOL =
  /(?:[^\s!"%-/:-@[-^`{-~]+|\\u(?:\{\w+\})?)+|=>|\.\.\.|\+\+|--|\/(?!\*)|[^"'/)\]}]/y;
/** A template's text, up to its end or its next `${`. */
const TEMPLATE = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(\r\n|[^]))/g;

const TAKES_OPERAND =
  /^$| (?:return|typeof|instanceof|in|new|delete|void|throw|case|do|else|yield|await|extends|=>|\.\.\.|[!%&*+,/:-?^|~-])$/;

/** The shapes before the body of an `if`, a loop and the like. */
export const STATEMENT_HEAD =
  / (?:if|while|for|for await|with|switch|try \{ catch) \($/;

/** Keeps every walk of the tree within the stack. */
const MAX_NESTING = 1000;

export function refuse(reason = "its source is not understood"): never {
  throw new SyntaxError(reason);
}

/** Splits source into a tree of tokens. */
export function tokenize(source: string): Token[] {
  let offset = 0;
  let gaps = 0;
  let nesting = 0;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    if (pattern.test(source)) {
      return source.slice(offset, offset = pattern.lastIndex);
    }
  }

  /** Without a closing bracket, it reads to the end of the source. */
  function readUntil(closer?: string): Token[] {
    if (nesting++ > MAX_NESTING) refuse();
    const tokens: Token[] = [];
    for (;;) {
      while (take(GAP)) gaps++;
      if (source[offset] === closer) break;
      const token = readToken(
        source[offset] === "/" && expectsOperand(tokens, closer),
      );
      const last = tokens.at(-1);
      if (last?.text === ".") last.text += token.text;
      else tokens.push(token);
    }
    offset++;
    nesting--;
    return tokens;
  }

  function readToken(isRegExp: boolean): Token {
    const literal = isRegExp ? take(REGEXP) ?? refuse() : take(LITERAL);
    const text = literal ?? unescape(take(WORD_OR_SYMBOL) ?? refuse());
    const shape = literal || text === "`" ? '"' : text;
    const token: Token = { shape, text, inner: [], gaps };
    const closer = ")]}"["([{".indexOf(text)];
    if (closer) {
      token.inner = readUntil(closer);
      token.text += textOf(token.inner) + closer;
    } else if (text === "`") {
      for (;;) {
        const chunk = take(TEMPLATE) ?? refuse();
        token.text += chunk;
        if (chunk.endsWith("`")) break;
        const inner = readUntil("}");
        token.inner.push({ ...token, inner });
        token.text += textOf(inner) + "}";
      }
    }
    return token;
  }

  return readUntil();
}

/** Whether a slash here starts a regular expression rather than a division. */
function expectsOperand(tokens: Token[], closer: string | undefined): boolean {
  const before = shapesBefore(tokens, tokens.length);
  return TAKES_OPERAND.test(before) || STATEMENT_HEAD.test(before) ||
    // A statement can follow a brace only inside another brace.
    closer === "}" && before.endsWith("{");
}

/** Decodes the escapes of an identifier or of a string's contents. */
export function unescape(text: string): string {
  return text.replace(ESCAPE, (_, braced, unit, byte, char?: string) => {
    const code = parseInt(braced ?? unit ?? byte, 16);
    if (code <= 0x10ffff) return String.fromCodePoint(code);
    if (!char || /\d/.test(char)) refuse();
    // A backslash before a line break continues the line.
    if (!/./.test(char)) return "";
    return "\b\f\n\r\t\v"["bfnrtv".indexOf(char)] ?? char;
  });
}

export function textOf(tokens: Token[]): string {
  return tokens.map((token) => token.text).join("");
}

/** Each shape after a space, so that a regular expression can match syntax. */
export function shapesOf(tokens: Token[]): string {
  return tokens.map((token) => " " + token.shape).join("");
}

/** The last few shapes before an index: as many as any pattern looks back. */
export function shapesBefore(tokens: Token[], at: number): string {
  return shapesOf(tokens.slice(Math.max(at - 5, 0), at));
}

/** Whether the token is a keyword or a variable. */
export function isWord(token: Token | undefined): boolean {
  return /^[\w$\x80-\uffff]/.test(token?.shape ?? "");
}

export function splitAtCommas(tokens: Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.shape === ",") parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts.filter((part) => part.length);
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

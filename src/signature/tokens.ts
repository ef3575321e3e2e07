/** A piece of source text. Comments and white space are dropped. */
export interface Token {
  /** As written, except that a word's escapes are decoded. */
  readonly text: string;
  /** A word after a dot is a `member`, so it is no keyword and no variable. */
  readonly kind: "word" | "member" | "literal" | "symbol";
  readonly followsSpace: boolean;
  /** The index of the bracket that encloses this token, or -1. */
  readonly outer: number;
  /** The index of the matching bracket. Any other token is its own partner. */
  partner: number;
}

const SPACE = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const LITERAL =
  /\.?\d[\w.]*|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'/y;
const WORD = /#?(?:[^\s!-#%-/:-@[-^`{-~]+|\\u(?:\{\w+\})?)+/y;
const SYMBOL = /=>|\.\.\.|\+\+|--|\/(?!\*)|[^"'/]/y;
const REGEXP = /\/(?!\*)(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\/\w*/y;
/** From a backtick or a closing brace, up to the end or the next `${`. */
const TEMPLATE = /.[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;
const ESCAPE = /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(\r\n|[^]))/g;

const TAKES_OPERAND =
  /^(?:return|typeof|instanceof|in|new|delete|void|throw|case|do|else|yield|await|extends)$/;
const TAKES_CONDITION = /^(?:if|while|for|with)$/;

/** Splits source into tokens. Throws a `SyntaxError` if it is malformed. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let outer = -1;
  let followsSpace = false;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    if (!pattern.test(source)) return;
    return source.slice(offset, offset = pattern.lastIndex);
  }

  function add(kind: Token["kind"], text: string | undefined): void {
    if (!text) throw new SyntaxError("a literal or comment has no end");
    tokens.push({ text, kind, followsSpace, outer, partner: tokens.length });
    followsSpace = false;
  }

  function close(text: string, opening: string): void {
    const partner = outer;
    const opener = tokens[partner];
    if (!opener?.text.endsWith(opening)) throw unbalanced();
    opener.partner = tokens.length;
    outer = opener.outer;
    add("symbol", text);
    tokens[opener.partner].partner = partner;
  }

  while (offset < source.length) {
    const char = source[offset];
    const endsSubstitution = char === "}" && tokens[outer]?.kind === "literal";
    let text: string | undefined;
    if (take(SPACE)) {
      followsSpace = true;
    } else if (char === "`" || endsSubstitution) {
      if (endsSubstitution) close(char, "{");
      add("literal", text = take(TEMPLATE));
      if (text!.endsWith("{")) outer = tokens.length - 1;
    } else if (char === "/" && expectsOperand(tokens)) {
      add("literal", take(REGEXP));
    } else if ((text = take(LITERAL))) {
      add("literal", text);
    } else if ((text = take(WORD))) {
      add(tokens.at(-1)?.text === "." ? "member" : "word", unescape(text));
    } else if (")]}".includes(char)) {
      close(take(SYMBOL)!, "([{"[")]}".indexOf(char)]);
    } else {
      add("symbol", take(SYMBOL));
      if ("([{".includes(char)) outer = tokens.length - 1;
    }
  }
  if (outer >= 0) throw unbalanced();
  return tokens;
}

function unbalanced(): SyntaxError {
  return new SyntaxError("its brackets do not match");
}

/** Whether a slash here starts a regular expression rather than a division. */
function expectsOperand(tokens: Token[]): boolean {
  const last = tokens.at(-1);
  if (!last) return true;
  const { text, kind, partner, outer } = last;
  if (kind === "word") return TAKES_OPERAND.test(text);
  if (kind !== "symbol") return text.endsWith("${");
  // A statement can follow a brace only inside another brace.
  if (text === "}") return tokens[outer]?.text === "{";
  if (text !== ")") return !["]", "++", "--"].includes(text);
  const head = tokens[partner - (isWord(tokens[partner - 1], "await") ? 2 : 1)];
  return head?.kind === "word" && TAKES_CONDITION.test(head.text);
}

/** Whether the token is this keyword or variable. */
export function isWord(token: Token | undefined, text: string): boolean {
  return token?.kind === "word" && token.text === text;
}

/** The index of the nearest `{` around a token, or -1. */
export function blockAround(tokens: Token[], index: number): number {
  do index = tokens[index].outer; while (
    index >= 0 && tokens[index].text !== "{"
  );
  return index;
}

/** Decodes the escapes of an identifier or of a string's contents. */
export function unescape(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(ESCAPE, (_, braced, unit, byte, char?: string) => {
    const code = parseInt(braced ?? unit ?? byte, 16);
    if (code <= 0x10ffff) return String.fromCodePoint(code);
    if (!char || /\d/.test(char)) throw new SyntaxError("an escape is unusual");
    // A backslash before a line break continues the line.
    if (!/./.test(char)) return "";
    return "\b\f\n\r\t\v"["bfnrtv".indexOf(char)] ?? char;
  });
}

/** The tokens from the first index up to, but without, the second. */
export type Range = readonly [from: number, to: number];

/** Splits a range at the commas that are not inside brackets. */
export function splitAtCommas(tokens: Token[], [from, to]: Range): Range[] {
  const ranges: Range[] = [];
  for (let at = from; at < to; at = tokens[at].partner + 1) {
    if (tokens[at].text !== ",") continue;
    ranges.push([from, at]);
    from = at + 1;
  }
  if (from < to) ranges.push([from, to]);
  return ranges;
}

/** A range's text, without white space. */
export function textOf(tokens: Token[], range: Range): string {
  return tokens.slice(...range).map((token) => token.text).join("");
}

import { unescape } from "./literals.ts";
import {
  expectsOperand,
  followsStatementHead,
  refuse,
  textOf,
  type Token,
} from "./tokens.ts";

const GAP = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const LITERAL =
  /\.?\d[\w.]*|"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'/y;
const REGEXP = /\/(?!\*)(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\/\w*/y;
/** It fails at a stray closing bracket, and at a literal that has no end. */
const WORD_OR_SYMBOL =
  /(?:[^\s!"%-/:-@[-^`{-~]+|\\u(?:\{\w+\})?)+|=>|\.\.\.|\+\+|--|\/(?!\*)|[^"'/)\]}]/y;
/** A template's text, up to its end or its next `${`. */
const TEMPLATE = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;

const CLOSERS = new Map([["(", ")"], ["[", "]"], ["{", "}"]]);

/** Keeps every walk of the tree within the stack. */
const MAX_NESTING = 1000;

/** Splits source into a tree of tokens. Throws a `SyntaxError` if it cannot. */
export function tokenize(source: string): Token[] {
  let offset = 0;
  let gaps = 0;
  let nesting = 0;

  /** Moves past the pattern if it is next, and gives what it matched. */
  function take(pattern: RegExp): string | undefined {
    const start = offset;
    pattern.lastIndex = start;
    if (!pattern.test(source)) return undefined;
    offset = pattern.lastIndex;
    return source.slice(start, offset);
  }

  function skipGaps(): void {
    while (take(GAP)) gaps++;
  }

  /** Without a closing bracket, it reads to the end of the source. */
  function readUntil(closer?: string): Token[] {
    if (nesting > MAX_NESTING) refuse();
    nesting++;
    const tokens: Token[] = [];
    skipGaps();
    while (source[offset] !== closer) {
      const isRegExp = source[offset] === "/" && allowsRegExp(tokens, closer);
      append(tokens, readToken(isRegExp));
      skipGaps();
    }
    offset++;
    nesting--;
    return tokens;
  }

  function readToken(isRegExp: boolean): Token {
    const literal = isRegExp ? take(REGEXP) ?? refuse() : take(LITERAL);
    if (literal) return { shape: '"', text: literal, inner: [], gaps };

    const text = unescape(take(WORD_OR_SYMBOL) ?? refuse());
    if (text === "`") return readTemplate();
    const token: Token = { shape: text, text, inner: [], gaps };
    const closer = CLOSERS.get(text);
    if (closer) {
      token.inner = readUntil(closer);
      token.text += textOf(token.inner) + closer;
    }
    return token;
  }

  function readTemplate(): Token {
    const template: Token = { shape: '"', text: "`", inner: [], gaps };
    while (true) {
      const chunk = take(TEMPLATE) ?? refuse();
      template.text += chunk;
      if (chunk.endsWith("`")) return template;
      const inner = readUntil("}");
      template.inner.push({ shape: "`", text: "", inner, gaps });
      template.text += textOf(inner) + "}";
    }
  }

  return readUntil();
}

/** A name joins its dot. The brackets of `a?.(b)` and `a?.[b]` do not. */
function append(tokens: Token[], token: Token): void {
  const last = tokens.at(-1);
  const isMember = last?.text === "." && !CLOSERS.has(token.shape);
  if (isMember) last.text += token.text;
  else tokens.push(token);
}

/** Whether a slash after these tokens is no division. */
function allowsRegExp(tokens: Token[], closer: string | undefined): boolean {
  // A statement can follow a brace only inside another brace.
  const followsBlock = closer === "}" && tokens.at(-1)?.shape === "{";
  return followsBlock || expectsOperand(tokens, tokens.length) ||
    followsStatementHead(tokens, tokens.length);
}

import { type DefaultCall, readCall } from "./calls.ts";
import {
  type Range,
  splitAtCommas,
  textOf,
  type Token,
  unescape,
} from "./tokens.ts";

/** A parameter, or a key of a parameter that is an object pattern. */
export interface Binding {
  /** The key, or the parameter's name. A pattern in a position has none. */
  readonly name: string | undefined;
  readonly isRest: boolean;
  /** The keys of a parameter that is an object pattern. */
  keys: Binding[] | undefined;
  /** `empty` is a literal `{}`. */
  readonly fallback: "none" | "empty" | "value";
  /** The default, if it could be an egg. */
  call: DefaultCall | undefined;
  /** Where the binding ends, counted in tokens. */
  readonly endsAt: number;
  /** Where the parameter list first looks at the value, on the same scale. */
  usedAt: number;
}

/** Reads the text between a function's parentheses. */
export function readParameters(tokens: Token[], list: Range): Binding[] {
  // Filled from left to right, which is also the order of evaluation.
  const variables = new Map<string, Binding>();

  function noteUses([from, to]: Range): void {
    for (let at = from; at < to; at++) {
      const used = tokens[at].kind === "word" && variables.get(tokens[at].text);
      if (used) used.usedAt = Math.min(used.usedAt, at);
    }
  }

  function read([from, to]: Range, isKey: boolean): Binding {
    const isRest = tokens[from].text === "...";
    if (isRest) from++;
    const afterKey = tokens[from].partner + 1;
    const start = isKey && tokens[afterKey]?.text === ":" ? afterKey + 1 : from;
    const target = tokens[start];
    const end = target.partner + 1;
    const isVariable = target.kind === "word";
    const hasDefault = end + 1 < to && tokens[end].text === "=";
    if (!(isVariable || end > start + 1) || !(hasDefault || end === to)) {
      throw new SyntaxError("a parameter is malformed");
    }

    const fallback: Range = [end + 1, to];
    const isEmpty = to === end + 3 && tokens[end + 1].text === "{";
    const ownName = isVariable ? target.text : undefined;
    const binding: Binding = {
      name: start > from ? readKey(tokens, from) : ownName,
      isRest,
      keys: undefined,
      fallback: hasDefault ? isEmpty ? "empty" : "value" : "none",
      call: hasDefault
        ? readCall(tokens, fallback, (name) => variables.has(name))
        : undefined,
      endsAt: to,
      // A pattern looks at its value at once.
      usedAt: isVariable ? Infinity : start,
    };
    noteUses(fallback);

    if (target.text === "{" && !isKey && !isRest) {
      binding.keys = splitAtCommas(tokens, [start + 1, end - 1])
        .map((range) => read(range, true));
      if (hasDefault) dropHiddenCalls(tokens, fallback, binding.keys);
    } else {
      noteUses([start + 1, end]);
      for (const { kind, text } of tokens.slice(start, end)) {
        if (kind === "word") variables.set(text, binding);
      }
    }
    return binding;
  }

  return splitAtCommas(tokens, list).map((range) => read(range, false));
}

function readKey(tokens: Token[], at: number): string {
  const isComputed = tokens[at].text === "[";
  const { kind, text } = tokens[isComputed ? at + 1 : at];
  if (kind === "word" && !isComputed) return text;
  if (!isComputed || tokens[at].partner === at + 2) {
    if (/^["'`]/.test(text)) return unescape(text.slice(1, -1));
    if (!/^0\d/.test(text) && +text >= 0) return `${+text}`;
  }
  throw new SyntaxError("a key is computed");
}

/**
 * In `{ db = Egg(getDb) } = defaults`, nothing says whether the inner default
 * will be evaluated. It counts only if a literal shows that it will.
 */
function dropHiddenCalls(
  tokens: Token[],
  [from, to]: Range,
  keys: Binding[],
): void {
  const isLiteral = tokens[from].text === "{" &&
    tokens[from].partner === to - 1;
  const given = isLiteral
    ? splitAtCommas(tokens, [from + 1, to - 1])
      .map(([at]) => /^([\w$]+)[:,}]/.exec(textOf(tokens, [at, at + 2]))?.[1])
    : [undefined];
  const names = new Set(given);
  for (const key of keys) {
    if (names.has(undefined) || names.has(key.name)) key.call = undefined;
  }
}

import { type CallSite, readCall, unwrap } from "./calls.ts";
import {
  isWord,
  refuse,
  search,
  shapesOf,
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
  call: CallSite | undefined;
  /** Where the binding ends, counted in bindings. */
  endsAt: number;
  /** Where the parameter list first looks at the value, on the same scale. */
  usedAt: number;
}

/** Reads what is between a function's parentheses. */
export function readParameters(list: Token[]): Binding[] {
  // Filled from left to right, which is also the order of evaluation.
  const variables = new Map<string, Binding>();
  let position = 0;

  function noteUse({ shape }: Token): void {
    const used = variables.get(shape);
    if (used) used.usedAt = Math.min(used.usedAt, position);
  }

  /** Depth 0 is a parameter and 1 its key. Deeper, only the variables matter. */
  function read(tokens: Token[], depth: number): Binding {
    const isRest = tokens[0].shape === "...";
    const isRenamed = tokens[1]?.shape === ":";
    const [target, equals, ...written] = tokens.slice(isRenamed ? 2 : +isRest);
    if (!target || equals && equals.shape !== "=") refuse();

    const fallback = unwrap(written);
    const ownName = isWord(target) ? target.text : undefined;
    const binding: Binding = {
      name: isRenamed && depth < 2 ? readKey(tokens[0]) : ownName,
      isRest,
      keys: undefined,
      fallback: equals ? textOf(fallback) === "{}" ? "empty" : "value" : "none",
      call: readCall(fallback, variables),
      endsAt: 0,
      // A pattern looks at its value at once.
      usedAt: ownName ? Infinity : position,
    };
    search(depth < 2 ? written : tokens, noteUse);
    if (ownName) variables.set(ownName, binding);

    const hasKeys = target.shape === "{" && !depth && !isRest;
    const parts = splitAtCommas(target.inner)
      .map((part) => read(part, hasKeys ? 1 : 2));
    if (hasKeys) {
      binding.keys = parts;
      if (equals) dropHiddenCalls(fallback, parts);
    }
    binding.endsAt = ++position;
    return binding;
  }

  return splitAtCommas(list).map((parameter) => read(parameter, 0));
}

function readKey(key: Token): string {
  if (isWord(key)) return key.text;
  // In brackets, only a lone literal has a known value.
  const literals = key.shape === "[" ? key.inner : [key];
  const text = textOf(literals);
  if (shapesOf(literals) === ' "' && !literals[0].inner[0]) {
    if (/^["'`]/.test(text)) return unescape(text.slice(1, -1));
    if (!/^0\d/.test(text) && +text >= 0) return `${+text}`;
  }
  refuse("a key is computed");
}

/**
 * In `{ db = Egg(getDb) } = defaults`, nothing says whether the inner default
 * will be evaluated. It counts only if a literal shows that it will.
 */
function dropHiddenCalls(fallback: Token[], keys: Binding[]): void {
  const given = new Set(
    shapesOf(fallback) === " {"
      ? splitAtCommas(fallback[0].inner)
        .map((entry) => /^[\w$]+(?=:|$)/.exec(textOf(entry))?.[0])
      : [undefined],
  );
  for (const key of keys) {
    if (given.has(undefined) || given.has(key.name)) key.call = undefined;
  }
}

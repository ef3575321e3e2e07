import { findCallees } from "./body.ts";
import { type CallSite, readCall } from "./calls.ts";
import { readEffects } from "./expressions.ts";
import { readKey } from "./literals.ts";
import {
  type Entry,
  expressionsIn,
  readEntries,
  variablesIn,
} from "./patterns.ts";
import {
  isWord,
  refuse,
  search,
  shapesOf,
  splitAtCommas,
  textOf,
  type Token,
  unwrap,
} from "./tokens.ts";

/** A parameter, or a key of a parameter that is an object pattern. */
export interface Binding {
  /** The key, or the parameter's name. A pattern in a position has none. */
  readonly name: string | undefined;
  /** The variable that it binds: `e` in `{ db: e }`. A pattern has none. */
  readonly variable: string | undefined;
  readonly isRest: boolean;
  /** The keys of a parameter that is an object pattern. */
  keys: Binding[] | undefined;
  /** `empty` is a literal `{}`. */
  readonly fallback: "none" | "empty" | "value";
  /** The default, if it is a call and runs whenever the value is missing. */
  call: CallSite | undefined;
  /**
   * Its default has a call, a `new` or a tagged template. So may a default
   * within its pattern, unless that pattern is listed in `keys`.
   */
  readonly runsCode: boolean;
  /**
   * The same, for calls that may take a function: not `f("a")` or `new X(a)`.
   */
  readonly mayCallEgg: boolean;
  /** All that those defaults call, in function literals too. */
  readonly callees: readonly string[];
  /** Where the binding ends, as an index in the order of evaluation. */
  endsAt: number;
  /** The index at which the parameter list first reads the value. */
  usedAt: number;
}

/** Reads what is between a function's parentheses. */
export function readParameters(list: Token[]): Binding[] {
  // Filled from left to right, which is also the order of evaluation.
  const variables = new Map<string, Binding>();
  let count = 0;

  function noteUse({ shape }: Token): void {
    const used = variables.get(shape);
    if (used) used.usedAt = Math.min(used.usedAt, count);
  }

  function read(entry: Entry, isParameter: boolean): Binding {
    const { isRest, key, target, initializer } = entry;
    const hasKeys = isParameter && !isRest && target.shape === "{";
    const variable = isWord(target) ? target.text : undefined;
    const fallback = unwrap(initializer ?? []);
    const evaluated = hasKeys ? [initializer ?? []] : expressionsIn([entry]);
    const effects = evaluated.map((expression) => readEffects(expression));
    const binding: Binding = {
      name: key ? nameOf(key) : variable,
      variable,
      isRest,
      keys: undefined,
      fallback: initializer ? kindOf(fallback) : "none",
      call: readCall(fallback, variables),
      runsCode: effects.some(({ runsCode }) => runsCode),
      mayCallEgg: effects.some(({ mayCallEgg }) => mayCallEgg),
      callees: evaluated.flatMap(findCallees),
      endsAt: 0,
      // A pattern looks at its value at once.
      usedAt: variable ? Infinity : count,
    };
    for (const expression of evaluated) search(expression, noteUse);

    if (hasKeys) {
      binding.keys = readEntries(target.inner).map((key) => read(key, false));
      if (initializer) dropHiddenCalls(fallback, binding.keys);
    } else {
      for (const name of variablesIn([target])) variables.set(name, binding);
    }
    count++;
    binding.endsAt = count;
    return binding;
  }

  return readEntries(list).map((entry) => read(entry, true));
}

function nameOf(key: Token): string {
  if (isWord(key)) return key.text;
  return readKey(key) ?? refuse("a key is computed");
}

function kindOf(fallback: Token[]): Binding["fallback"] {
  return textOf(fallback) === "{}" ? "empty" : "value";
}

/**
 * In `{ db = open(url) } = defaults`, nothing says whether the inner default
 * will be evaluated. It counts only if a literal shows that it will.
 */
function dropHiddenCalls(fallback: Token[], keys: Binding[]): void {
  const given = keysOfLiteral(fallback);
  for (const key of keys) {
    const mayBeGiven = !given || given.has(key.name);
    if (mayBeGiven) key.call = undefined;
  }
}

/** The keys of an object literal, if all of them are plain names. */
function keysOfLiteral(tokens: Token[]): Set<unknown> | undefined {
  if (shapesOf(tokens) !== " {") return undefined;
  const names = splitAtCommas(tokens[0]!.inner)
    .map((entry) => /^[\w$]+(?=:|$)/.exec(textOf(entry))?.[0]);
  return names.includes(undefined) ? undefined : new Set(names);
}

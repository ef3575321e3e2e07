import { isWord, refuse, splitAtCommas, type Token } from "./tokens.ts";

/**
 * One entry of a parameter list or of a pattern: `key: target = initializer`.
 */
export interface Entry {
  readonly isRest: boolean;
  readonly key: Token | undefined;
  /** A variable, or a pattern. */
  readonly target: Token;
  readonly initializer: Token[] | undefined;
}

/** Reads what is between the brackets of a parameter list or of a pattern. */
export function readEntries(list: Token[]): Entry[] {
  return splitAtCommas(list).map(readEntry);
}

function readEntry(tokens: Token[]): Entry {
  const [target, equals, ...value] = fromTarget(tokens);
  if (!target) refuse();
  if (equals && equals.shape !== "=") refuse();
  return {
    isRest: tokens[0]!.shape === "...",
    key: tokens[1]?.shape === ":" ? tokens[0] : undefined,
    target,
    initializer: equals ? value : undefined,
  };
}

/** An entry without its key or its dots. */
function fromTarget(entry: Token[]): Token[] {
  if (entry[1]?.shape === ":") return entry.slice(2);
  return entry[0]!.shape === "..." ? entry.slice(1) : entry;
}

/** The variables that a parameter list or a pattern binds, at any depth. */
export function variablesIn(list: Token[]): string[] {
  return splitAtCommas(list).flatMap((entry) => {
    const [target] = fromTarget(entry);
    return isWord(target) ? [target!.text] : variablesIn(target?.inner ?? []);
  });
}

/** What binding these entries evaluates: their defaults and computed keys. */
export function expressionsIn(entries: Entry[]): Token[][] {
  return entries.flatMap(({ key, target, initializer }) => [
    key?.inner ?? [],
    initializer ?? [],
    ...expressionsIn(readEntries(target.inner)),
  ]);
}

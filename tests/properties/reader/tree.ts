import * as acorn from "acorn";

export type Node = acorn.AnyNode;

/** Gives the source of a node, without white space and comments. */
export type TextOf = (node: { start: number; end: number }) => string;

export interface Tree {
  readonly root: Node;
  readonly source: string;
  readonly textOf: TextOf;
  /** The tokens that start in a range. */
  tokensIn(start: number, end: number): acorn.Token[];
}

/** Parses a module. Throws a `SyntaxError` if it is none. */
export function parse(source: string): Tree {
  const tokens: acorn.Token[] = [];
  const root = acorn.parse(source, {
    ecmaVersion: "latest",
    sourceType: "module",
    preserveParens: true,
    onToken: tokens,
  });

  function indexAt(offset: number): number {
    let [low, high] = [0, tokens.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (tokens[middle].start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
  const tokensIn = (start: number, end: number) =>
    tokens.slice(indexAt(start), indexAt(end));
  const textOf: TextOf = ({ start, end }) =>
    tokensIn(start, end).map((token) =>
      token.type === acorn.tokTypes.name
        ? (token as acorn.Token & { value: string }).value
        : source.slice(token.start, token.end)
    ).join("");
  return { root, source, textOf, tokensIn };
}

/** A key or a member's name is spelled like a variable, but is none. */
function childrenOf(node: Node): Node[] {
  const isComputed = "computed" in node && node.computed;
  const children: Node[] = [];
  for (const field in node) {
    const value: unknown = node[field as keyof Node];
    const isName = (field === "key" || field === "property") && !isComputed;
    if (isName || typeof value !== "object") continue;
    for (const child of Array.isArray(value) ? value : [value]) {
      if (child?.type) children.push(child);
    }
  }
  return children;
}

/** Calls `visit` on each node, and goes into it unless that returns false. */
export function walk(
  node: Node,
  visit: (node: Node, ancestors: readonly Node[]) => boolean | void,
  ancestors: Node[] = [],
): void {
  if (visit(node, ancestors) === false) return;
  ancestors.push(node);
  for (const child of childrenOf(node)) walk(child, visit, ancestors);
  ancestors.pop();
}

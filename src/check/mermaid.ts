import type { EggGraphEdge, EggGraphNode } from "../types/mod.ts";

/** Draws a flowchart. Signals are left out: each route would point at one. */
export function toMermaid(
  nodes: readonly EggGraphNode[],
  edges: readonly EggGraphEdge[],
): string {
  const shown = edges.filter(({ kind }) => kind !== "signal");
  const linked = new Set(shown.flatMap(({ from, to }) => [from, to]));
  const functions = nodes.filter(({ kind }) => kind === "function");
  const providers = nodes.filter(({ id, kind }) =>
    kind === "provider" && linked.has(id)
  );

  const lines = functions.map(({ id, name }) =>
    `${id}([${quote(name)}]):::hatched`
  );
  for (const nest of new Set(providers.map(({ nest }) => nest))) {
    const boxes = providers.filter((node) => node.nest === nest)
      .map(({ id, name }) => `${nest ? "  " : ""}${id}[${quote(name)}]`);
    if (nest) lines.push(`subgraph ${nest}["nest"]`, ...boxes, "end");
    else lines.push(...boxes);
  }

  // A guard that is an egg too gets one arrow.
  const guarded = new Set(
    shown.filter(({ kind }) => kind === "before").map(({ from, to }) =>
      from + to
    ),
  );
  const arrows = shown
    .filter(({ from, to, kind }) => kind !== "egg" || !guarded.has(from + to))
    .map((edge) => `${edge.from} ${arrowOf(edge)} ${edge.to}`);
  const style = "classDef hatched fill:#ffe9a8,stroke:#b8860b,color:#000";
  return ["flowchart LR", ...lines, ...new Set(arrows), style].join("\n  ");
}

function arrowOf({ kind, name }: EggGraphEdge): string {
  if (kind === "name") return `-.->|${quote(name!)}|`;
  if (kind === "lazy") return '-->|"lazy"|';
  return kind === "before" ? "==>" : "-->";
}

/**
 * Writes all but letters and digits as entities, which Mermaid never parses.
 */
function quote(name: string): string {
  const entity = (char: string): string => `#${char.codePointAt(0)};`;
  return `"${name.replace(/[^A-Za-z0-9]/gu, entity)}"`;
}

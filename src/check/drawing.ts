/** Collects the nodes and edges of a check, with each provider once. */
import { type Input, type Node, UNKNOWN } from "../compile/mod.ts";
import { itemsOf } from "../list.ts";
import type { EggGraphEdge, EggGraphNode } from "../types/mod.ts";
import type { Check, DryRun } from "./dry_run.ts";

export class Drawing {
  /** By their ids. */
  readonly nodes = new Map<string, EggGraphNode>();
  /** By their contents. */
  readonly edges = new Map<string, EggGraphEdge>();
  readonly #check: Check;
  /** The providers of each nest, and under `undefined` those of calls. */
  readonly #groups = new Map<object | undefined, Group>([[undefined, {
    id: "",
    ids: new Map(),
  }]]);

  constructor(check: Check) {
    this.#check = check;
  }

  add({ opened }: DryRun, key: string): void {
    // Dependants come first, so that the lists read from the top down.
    const frames = [...opened.values()].sort((one, other) =>
      Number(!!one.lifetime.nest) - Number(!!other.lifetime.nest) ||
      one.frame.node.index - other.frame.node.index
    ).map(({ frame }) => frame);
    const ids = frames.map(({ node }) => this.#idOf(node));
    const id = ids[0]!;
    const name = key || frames[0]!.node.name;
    this.nodes.set(id, { id, name, lifetime: "call", kind: "function" });

    frames.forEach(({ inputs }, at) => {
      for (const input of itemsOf(inputs)) this.#addEdge(ids[at]!, input);
    });
  }

  #addEdge(from: string, input: Input): void {
    const { source, parameter: { role, name } } = input;
    if (!source || source.index === UNKNOWN || role === "rest") return;
    const to = this.#idOf(source);
    const edge = { from, to, kind: kindOf(input), ...name && { name } };
    this.edges.set(JSON.stringify(edge), edge);
  }

  #idOf(node: Node): string {
    const target = this.#check.targets.get(node);
    if (target) return this.#idOf(target);

    const nest = this.#check.nests.get(node);
    const group = this.#groups.get(nest) ??
      { id: `nest${this.#groups.size - 1}`, ids: new Map() };
    this.#groups.set(nest, group);
    const known = group.ids.get(node.egg.provider);
    if (known) return known;

    const id = `n${this.nodes.size}`;
    group.ids.set(node.egg.provider, id);
    this.nodes.set(id, {
      id,
      name: node.name,
      lifetime: nest ? "nest" : "call",
      kind: "provider",
      ...nest && { nest: group.id },
    });
    return id;
  }
}

interface Group {
  readonly id: string;
  /** The ids of its nodes, by provider. */
  readonly ids: Map<object, string>;
}

function kindOf({ parameter, source }: Input): EggGraphEdge["kind"] {
  if (parameter.role !== "egg") return "name";
  return parameter.option ?? (source!.egg.lazy ? "lazy" : "egg");
}

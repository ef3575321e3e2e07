/** Collects the nodes and edges of a check, with each provider once. */
import {
  type Frame,
  type Input,
  type Node,
  UNKNOWN,
} from "../../compile/mod.ts";
import type { Recipe } from "../../discover/mod.ts";
import { itemsOf } from "../../list.ts";
import type { EggGraphEdge, EggGraphNode } from "../types/mod.ts";

export class Drawing {
  readonly nodes: EggGraphNode[] = [];
  readonly edges: EggGraphEdge[] = [];
  /** The ids by nest, or by none, and then by provider. */
  readonly #ids = new Map<object | undefined, Map<object, string>>();
  readonly #nestIds = new Map<object, string>();
  readonly #drawn = new Set<string>();

  addFunction({ handle }: Recipe, name: string): void {
    const id = this.#idOf(handle, undefined, name);
    const at = Number(id.slice(1));
    this.nodes[at] = { id, name, lifetime: "call", kind: "function" };
  }

  addFrame(
    { node, inputs }: Frame,
    nest: object | undefined,
    lazyNodes: ReadonlyMap<Node, Node>,
  ): void {
    // Dependants come first, so that the list reads from the top down.
    const unlisted = node.lineage().slice(nest ? 1 : 0);
    const from = unlisted.map((each) => this.#idOfNode(each, nest)).at(-1)!;
    for (const input of itemsOf(inputs)) {
      const source = input.source &&
        (lazyNodes.get(input.source) ?? input.source);
      if (!source || source.index === UNKNOWN) continue;
      if (input.parameter.role === "rest") continue;
      const to = this.#idOfNode(source, nest);
      const { name } = input.parameter;
      const edge = { from, to, kind: kindOf(input), ...name && { name } };
      const id = JSON.stringify(edge);
      if (!this.#drawn.has(id)) this.edges.push(edge);
      this.#drawn.add(id);
    }
  }

  /** What `nest.share` made is drawn as the provider that it shares. */
  #idOfNode({ egg, recipe, name }: Node, nest: object | undefined): string {
    const { share } = recipe;
    return share
      ? this.#idOf(share.egg.provider, share.nest, name)
      : this.#idOf(egg.provider, nest, name);
  }

  #idOf(provider: object, nest: object | undefined, name: string): string {
    const ids = this.#ids.get(nest) ?? new Map<object, string>();
    this.#ids.set(nest, ids);
    const known = ids.get(provider);
    if (known) return known;

    const id = `n${this.nodes.length}`;
    ids.set(provider, id);
    const node = { id, name, lifetime: "call", kind: "provider" } as const;
    if (nest && !this.#nestIds.has(nest)) {
      this.#nestIds.set(nest, `nest${this.#nestIds.size}`);
    }
    this.nodes.push(
      nest
        ? { ...node, lifetime: "nest", nest: this.#nestIds.get(nest)! }
        : node,
    );
    return id;
  }
}

function kindOf({ parameter, source }: Input): EggGraphEdge["kind"] {
  if (parameter.role !== "egg") return "name";
  return parameter.duty ?? (source!.egg.lazy ? "lazy" : "egg");
}

import { itemsOf } from "../list.ts";
import { type Frame, framesTo, type Point, type Use } from "./frame.ts";
import type { Node } from "./node.ts";

/** A node, and what compiling has found out about it. */
export interface Entry {
  readonly node: Node;
  /** All the entries of the call or attempt that began it. */
  readonly begunWith: Entry[];
  readonly needs: Set<Node>;
  /** The providers that it asked for, before any was replaced. */
  readonly declared: Set<object>;
  /** Its last frame, once all its parameters are filled. */
  frame: Frame | undefined;
  /** The attempts that share it, each by its entries. */
  readonly borrowers: Set<Entry[]>;
}

/** The nodes of one call, or of one nest. */
export class Graph {
  /** How many values have been given an index. */
  size: number;
  /** Several attempts add to it in turn, so none of them can plan ahead. */
  readonly isShared: boolean;
  /** The names that each finished frame took from outside, once worked out. */
  readonly uses: WeakMap<Frame, readonly Use[]> = new WeakMap();
  readonly #byNode = new Map<Node, Entry>();
  readonly #byProvider = new Map<object, Entry[]>();

  #sketchpad: Graph | undefined;

  constructor(size = 0, isShared = false) {
    this.size = size;
    this.isShared = isShared;
  }

  /** A graph for nodes that are compiled only to be looked at. */
  get sketchpad(): Graph {
    if (!this.#sketchpad) {
      this.#sketchpad = new Graph();
      this.#sketchpad.#sketchpad = this.#sketchpad;
    }
    return this.#sketchpad;
  }

  add(node: Node, begunWith: Entry[]): void {
    const entry: Entry = {
      node,
      begunWith,
      needs: new Set(),
      declared: new Set(),
      frame: undefined,
      borrowers: new Set(),
    };
    const { provider, useCache, lazy } = node.egg;
    begunWith.push(entry);
    this.#byNode.set(node, entry);
    if (!useCache || lazy) return;
    const others = this.#byProvider.get(provider);
    if (others) others.push(entry);
    else this.#byProvider.set(provider, [entry]);
  }

  remove(node: Node): void {
    const { provider } = node.egg;
    const others = this.entriesOf(provider).filter((each) =>
      each.node !== node
    );
    if (others.length > 0) this.#byProvider.set(provider, others);
    else this.#byProvider.delete(provider);
    this.#byNode.delete(node);
  }

  connect(dependant: Node, source: Node): void {
    this.#byNode.get(dependant)?.needs.add(source);
  }

  dropRemovedNeeds(dependant: Node): void {
    const needs = this.entryOf(dependant)?.needs;
    for (const node of needs ?? []) {
      if (!this.#byNode.has(node)) needs!.delete(node);
    }
  }

  /** Notes a node's last frame. */
  complete(frame: Frame): void {
    this.entryOf(frame.node)!.frame = frame;
    this.#connectInputs(frame);
  }

  /** Adds the nodes that there were at a point. */
  restore({ frame, hatched }: Point, begunWith: Entry[]): void {
    for (const { input, frame } of itemsOf(hatched)) {
      const source = input.source!;
      if (frame || source.egg.lazy) this.add(source, begunWith);
      if (frame) this.complete(frame);
    }
    for (const open of framesTo(frame)) {
      this.add(open.node, begunWith);
      this.#connectInputs(open);
      if (open.node.parent) this.connect(open.node.parent, open.node);
    }
  }

  #connectInputs({ node, inputs }: Frame): void {
    for (const { source, parameter } of itemsOf(inputs)) {
      // A rest key gets every lazy egg, and is not likely to hatch any.
      const isIdle = parameter.role === "rest" && source?.egg.lazy;
      if (source && !isIdle) this.connect(node, source);
    }
  }

  entryOf(node: Node): Entry | undefined {
    return this.#byNode.get(node);
  }

  /** The nodes of a provider that its eggs may share, oldest first. */
  entriesOf(provider: object): readonly Entry[] {
    return this.#byProvider.get(provider) ?? [];
  }

  /** These nodes and all that they need, each with a dependant that leads to it. */
  reach(nodes: readonly Node[]): Map<Node, Node | undefined> {
    const reached = new Map<Node, Node | undefined>();
    for (const node of nodes) reached.set(node, undefined);
    // The loop goes on to what it adds.
    for (const dependant of reached.keys()) {
      for (const source of this.entryOf(dependant)?.needs ?? []) {
        if (!reached.has(source)) reached.set(source, dependant);
      }
    }
    return reached;
  }

  /** The way by which `source` needs `dependant`, if it does. */
  findLoop(dependant: Node, source: Node): Node[] | undefined {
    const reached = this.reach([source]);
    if (!reached.has(dependant)) return;
    const loop: Node[] = [];
    for (let at: Node | undefined = dependant; at; at = reached.get(at)) {
      if (!at.egg.lazy) loop.unshift(at);
    }
    return loop;
  }

  /** The first of these providers that the nodes run or need, in any nest. */
  findInvolved(
    nodes: readonly Node[],
    providers: ReadonlySet<object>,
  ): object | undefined {
    for (const node of this.reach(nodes).keys()) {
      const involved = [
        node.egg.provider,
        ...this.entryOf(node)?.declared ?? [],
      ];
      const found = involved.find((provider) => providers.has(provider)) ??
        node.recipe.share?.findInvolved(providers);
      if (found) return found;
    }
    return undefined;
  }
}

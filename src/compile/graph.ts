/** The nodes of one call or one nest, and which of them needs which. */
import { itemsOf, listIn } from "../list.ts";
import { type Frame, framesTo, type NameUse, type Snapshot } from "./frame.ts";
import type { Node } from "./node.ts";

/** A compiler is identified by the list of the entries that it has added. */
export type CompilerId = GraphEntry[];

/** A node, and what compiling has found out about it. */
export interface GraphEntry {
  readonly node: Node;
  readonly addedBy: CompilerId;
  /** The compilers of the other attempts that use its value. */
  readonly borrowers: Set<CompilerId>;
  readonly needs: Set<Node>;
  /**
   * An unfinished node that it waits for, to see whether it can share that one.
   */
  mayNeed?: Node | undefined;
  /** The providers that its eggs name, before any override. */
  readonly declared: Set<object>;
  /** Its last frame, once all its parameters are filled. */
  frame?: Frame;
  /**
   * The names that it and its eggs took, once `sharing.ts` has worked them out.
   */
  uses?: readonly NameUse[];
}

export class Graph {
  /** How many values have been given an index. */
  size: number;
  /** Several attempts add to it in turn, so each plans only one step ahead. */
  readonly isShared: boolean;
  readonly #byNode = new Map<Node, GraphEntry>();
  readonly #byProvider = new Map<object, GraphEntry[]>();
  #scratch: Graph | undefined;

  constructor(size = 0, isShared = false) {
    this.size = size;
    this.isShared = isShared;
  }

  /**
   * A graph for lazy eggs that are compiled only to see which names they take.
   */
  get scratch(): Graph {
    this.#scratch ??= new Graph();
    return this.#scratch.#scratch = this.#scratch;
  }

  add(node: Node, addedBy: CompilerId): void {
    const entry: GraphEntry = {
      node,
      addedBy,
      borrowers: new Set(),
      needs: new Set(),
      declared: new Set(),
    };
    const { provider, useCache, lazy } = node.egg;
    addedBy.push(entry);
    this.#byNode.set(node, entry);
    if (useCache && !lazy) listIn(this.#byProvider, provider).push(entry);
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
    this.entryOf(dependant)?.needs.add(source);
  }

  /** Notes a node's last frame. */
  complete(frame: Frame): void {
    this.entryOf(frame.node)!.frame = frame;
    this.#connectInputs(frame);
  }

  /** Adds the nodes that there were at a snapshot. */
  restore({ frame, eggs }: Snapshot, addedBy: CompilerId): void {
    for (const { input, frame } of itemsOf(eggs)) {
      const source = input.source!;
      if (frame || source.egg.lazy) this.add(source, addedBy);
      if (frame) this.complete(frame);
    }
    for (const unfinished of framesTo(frame)) {
      const { node } = unfinished;
      this.add(node, addedBy);
      this.#connectInputs(unfinished);
      if (node.parent) this.connect(node.parent, node);
    }
  }

  #connectInputs({ node, inputs }: Frame): void {
    for (const { source, parameter } of itemsOf(inputs)) {
      // A rest key gets every lazy egg, and is not likely to hatch any.
      const isUnlikely = parameter.role === "rest" && source?.egg.lazy;
      if (source && !isUnlikely) this.connect(node, source);
    }
  }

  entryOf(node: Node): GraphEntry | undefined {
    return this.#byNode.get(node);
  }

  /** The nodes of a provider that its eggs may share, oldest first. */
  entriesOf(provider: object): readonly GraphEntry[] {
    return this.#byProvider.get(provider) ?? [];
  }

  /**
   * These nodes and all that they need, each with a dependant that leads to it.
   */
  reach(
    nodes: readonly Node[],
    withMayNeed?: boolean,
  ): Map<Node, Node | undefined> {
    const reached = new Map<Node, Node | undefined>();
    for (const node of nodes) reached.set(node, undefined);
    // The loop goes on to what it adds.
    for (const dependant of reached.keys()) {
      const { needs = [] as Node[], mayNeed } = this.entryOf(dependant) ?? {};
      for (
        const source of withMayNeed && mayNeed ? [...needs, mayNeed] : needs
      ) {
        if (!reached.has(source)) reached.set(source, dependant);
      }
    }
    return reached;
  }

  /** The nodes through which `source` needs `dependant`, if it does. */
  findCycle(
    dependant: Node,
    source: Node,
    withMayNeed?: boolean,
  ): Node[] | undefined {
    const reached = this.reach([source], withMayNeed);
    if (!reached.has(dependant)) return undefined;
    const cycle: Node[] = [];
    for (let at: Node | undefined = dependant; at; at = reached.get(at)) {
      if (!at.egg.lazy) cycle.unshift(at);
    }
    return cycle;
  }

  /**
   * The first provider `among` these that the nodes of `provider`, or the
   * `others`, depend on. It looks into other nests too.
   */
  findUsed(
    provider: object,
    among: ReadonlySet<object>,
    ...others: Node[]
  ): object | undefined {
    if (among.has(provider)) return provider;
    const nodes = this.entriesOf(provider).map(({ node }) => node);
    for (const node of this.reach([...others, ...nodes]).keys()) {
      const { share } = node.info;
      const used = [node.egg.provider, ...this.entryOf(node)?.declared ?? []];
      const found = used.find((each) => among.has(each)) ??
        share?.nest.graph.findUsed(share.egg.provider, among);
      if (found) return found;
    }
    return undefined;
  }
}

import {
  type Declaration,
  describeParameters,
  eggKeysOf,
  type FunctionInfo,
  nameOf,
  type Parameter,
} from "../discover/mod.ts";

/**
 * One run of one function in a call: the hatched function or a provider. It
 * says where the value goes but holds none, so that later calls can use it too.
 */
export class Node {
  /** Where its value goes among the call's values. */
  index: number = UNKNOWN;
  readonly egg: Declaration;
  readonly info: FunctionInfo;
  /** The dependant that asked for it first. The hatched function has none. */
  readonly parent: Node | undefined;
  readonly depth: number;
  /**
   * What its function returns. The hatched one's `result` is only ever awaited.
   */
  readonly returns: FunctionInfo["returns"] | "result";
  /** It is a strict function, or is below one. */
  readonly isStrict: boolean;
  /** The keys of those strict functions' eggs. The caller cannot give them. */
  readonly hiddenKeys: ReadonlySet<string>;
  readonly #parameter: Parameter | undefined;

  constructor(
    egg: Declaration,
    info: FunctionInfo,
    parent?: Node,
    parameter?: Parameter,
  ) {
    this.egg = egg;
    this.info = info;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.returns = parent ? info.returns : "result";
    this.#parameter = parameter;

    const inherited = parent?.hiddenKeys ?? new Set();
    const isStrictItself = info.options?.strict;
    this.isStrict = isStrictItself || parent?.isStrict || false;
    this.hiddenKeys = isStrictItself
      ? new Set([...inherited, ...eggKeysOf(info)])
      : inherited;
  }

  /** A function with no name goes by that of its egg, or by its parameters. */
  get name(): string {
    const parameter = this.#parameter;
    return nameOf(this.egg) || parameter?.name ||
      describeParameters(this.info) ||
      parameter?.option || parameter?.binding?.name || "anonymous";
  }

  /** The nodes from the hatched function down to this one. */
  lineage(): Node[] {
    const nodes: Node[] = [this];
    for (let node = this.parent; node; node = node.parent) nodes.push(node);
    return nodes.reverse();
  }

  path(): string[] {
    return this.lineage().map(({ name }) => name);
  }
}

/**
 * The index of a node that will not run, such as an egg that a check cannot
 * see.
 */
export const UNKNOWN = -1;

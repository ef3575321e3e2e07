import {
  type Declaration,
  eggKeysOf,
  nameOf,
  type Parameter,
  type Recipe,
  sketch,
} from "../discover/mod.ts";

/**
 * One run of one function in a call: the hatched function or a provider. It says
 * where the value goes but holds none, so that later calls can use it too.
 */
export class Node {
  /** Where its value goes among the call's values, once it is sure to run. */
  index = 0;
  readonly egg: Declaration;
  readonly recipe: Recipe;
  /** The dependant that asked for it first. The hatched function has none. */
  readonly parent: Node | undefined;
  readonly depth: number;
  /** What its function gives. The hatched one's `result` is only ever awaited. */
  readonly expects: Recipe["gives"] | "result";
  readonly isStrict: boolean;
  /** The keys of strict functions' eggs, for which the caller has no say. */
  readonly hiddenKeys: ReadonlySet<string>;
  readonly #parameter: Parameter | undefined;

  constructor(
    egg: Declaration,
    recipe: Recipe,
    parent?: Node,
    parameter?: Parameter,
  ) {
    this.egg = egg;
    this.recipe = recipe;
    this.parent = parent;
    this.depth = parent ? parent.depth + 1 : 0;
    this.expects = parent ? recipe.gives : "result";
    this.#parameter = parameter;

    const inherited = parent?.hiddenKeys ?? NO_KEYS;
    const isStrictItself = recipe.terms?.isStrict === true;
    this.isStrict = isStrictItself || parent?.isStrict === true;
    this.hiddenKeys = isStrictItself
      ? new Set([...inherited, ...eggKeysOf(recipe)])
      : inherited;
  }

  /** A function with no name goes by that of its egg, or by its parameters. */
  get name(): string {
    const parameter = this.#parameter;
    return nameOf(this.egg) || parameter?.name || sketch(this.recipe) ||
      parameter?.duty || parameter?.binding?.name || "anonymous";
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

/** The index of an egg that a check has passed over. */
export const UNKNOWN = -1;

const NO_KEYS: ReadonlySet<string> = new Set();

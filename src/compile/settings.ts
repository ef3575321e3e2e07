import type { FixedEgg, Parameter, Recipe } from "../discover/mod.ts";
import type { Given } from "./caller.ts";
import type { Entry } from "./graph.ts";
import type { Node } from "./node.ts";
import type { Overrides } from "./overrides.ts";

/** All that a plan depends on, besides the functions. */
export interface Settings {
  readonly given: Given;
  readonly overrides: Overrides;
  readonly isSync: boolean;
  /** Set if the values are a nest's. */
  readonly nest: object | undefined;
  /** The egg of a default, if it is to be opened without asking for it. */
  findEgg(
    recipe: Recipe,
    parameter: Parameter,
    followsLazyEgg: boolean,
  ): FixedEgg | undefined;
  /** The egg that a default has now, to tell which names a lazy egg takes. */
  readEgg(recipe: Recipe, parameter: Parameter): FixedEgg | undefined;
  /** Other calls' nodes are in the graph, and serve only if they would be alike. */
  readonly isExact?: boolean;
  /** The template that stands for a function in this call, if one does. */
  templateOf?(provider: object): object | undefined;
  /** Whether a node has its value, in a graph that attempts share. */
  isReady(node: Node): boolean;
  /** The entries of the attempts that wait for this one, through other nests. */
  readonly waiting: readonly Entry[][];
}

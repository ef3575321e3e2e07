import type { FixedEgg, FunctionInfo, Parameter } from "../discover/mod.ts";
import type { GivenArguments } from "./arguments.ts";
import type { CompilerId } from "./graph.ts";
import type { Node } from "./node.ts";
import type { Overrides } from "./overrides.ts";

type EggFinder = (
  info: FunctionInfo,
  parameter: Parameter,
) => FixedEgg | undefined;

/** All that a plan depends on, besides the functions. */
export interface Settings {
  readonly given: GivenArguments;
  readonly overrides: Overrides;
  readonly isSync: boolean;
  /** Set if the plan opens values for this nest, and not for a call. */
  readonly nest: object | undefined;
  /**
   * The fixed egg of a default, if it may be opened without asking the function
   * for it. `followsLazyEgg` says that the call has a lazy egg by then.
   */
  findEgg(
    info: FunctionInfo,
    parameter: Parameter,
    followsLazyEgg: boolean,
  ): FixedEgg | undefined;
  /**
   * The egg that a default has right now, never from a cache. It tells which
   * names a lazy egg would take.
   */
  readonly readEgg: EggFinder;
  /** Whether a node has its value. It is asked only in a shared graph. */
  isReady(node: Node): boolean;
  /** The compilers of the attempts in other nests that wait for this one. */
  readonly waiting: readonly CompilerId[];
  /**
   * Another compiler's node is shared only if it took the same names, even in a
   * call that is not strict. It is for graphs that never run.
   */
  readonly comparesNames?: boolean;
}

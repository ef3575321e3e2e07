/** Options of `checkEggs`. */
export interface CheckOptions {
  /**
   * The keys that the caller or `context` supplies. The names in a function's
   * own parameters count without being listed.
   */
  given?: readonly string[] | undefined;
}

/** What `checkEggs` found. It holds names, and never values. */
export interface EggGraph {
  /** Each function and provider, once. */
  readonly nodes: readonly EggGraphNode[];
  /** What needs what. */
  readonly edges: readonly EggGraphEdge[];
  /** What works, but may not do what was meant. */
  readonly warnings: readonly EggWarning[];

  /**
   * Draws the graph as the text of a Mermaid flowchart.
   *
   * @example
   * ```ts
   * import { checkEggs, hatchEggs } from "@egg/egg";
   * import { assert } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getRegion = () => "eu";
   * const locate = job({ region: getRegion }, ({ region }) => region);
   *
   * assert(checkEggs({ locate }).toMermaid().includes("getRegion"));
   * ```
   */
  toMermaid(): string;
}

/** A hatched function or a provider. */
export interface EggGraphNode {
  /** What edges call it. No two nodes of a graph have the same. */
  readonly id: string;
  /** The function's name, or its key among the targets. */
  readonly name: string;
  /** Whether its value lasts for one call or for as long as a nest. */
  readonly lifetime: "call" | "nest";
  /** What it stands for. */
  readonly kind: "function" | "provider";
  /** Which nest holds its value, if one does. */
  readonly nest?: string;
}

/** A dependency, from the dependant to what it needs. */
export interface EggGraphEdge {
  /** The `id` of the dependant. */
  readonly from: string;
  /** The `id` of what it needs. */
  readonly to: string;
  /** How it asks: with an egg, by name, or through an option. */
  readonly kind: "egg" | "name" | "before" | "signal" | "lazy";
  /** The parameter or key that takes the value, if one does. */
  readonly name?: string;
}

/** Wiring that works, but may not do what was meant. */
export interface EggWarning {
  /**
   * - `dynamic`: the provider is made anew in each call, or depends on the
   *   call's values and was not checked.
   * - `position`: the outcome hangs on the name of a positional parameter.
   * - `capture`: a default gives way to another branch's egg.
   */
  readonly code: "dynamic" | "position" | "capture";
  /** Names, from the hatched function down. */
  readonly path: readonly string[];
  /** The cause and the likely fix. */
  readonly message: string;
}

/**
 * Checks many hatched functions in time that is in proportion to their graph:
 * each reuses the nodes that earlier ones have compiled. The eggs below a
 * reused node are not compiled again, so if they could matter, the function is
 * compiled by itself.
 */
import {
  type Frame,
  type GivenArguments,
  MAX_DEPTH,
  type NameUse,
  type Overrides,
} from "../compile/mod.ts";
import {
  ANY_NAME,
  type EggPreview,
  eggsOf,
  type FunctionInfo,
  type Parameter,
  previewEgg,
} from "../discover/mod.ts";
import type { EggHatchingError } from "../errors.ts";
import { Drawing } from "./drawing.ts";
import { type Check, DryRun, type Graphs } from "./dry_run.ts";
import { isDefaulted, SEVERAL, Summaries } from "./summaries.ts";
import { Warnings } from "./warnings.ts";

/**
 * No more nodes of one provider are kept for reuse, as each has to be tried.
 */
const MAX_KEPT = 8;

export class Checker implements Check {
  readonly overrides: Overrides;
  readonly targets: Check["targets"] = new WeakMap();
  readonly nests: Check["nests"] = new WeakMap();
  readonly #summaries = new Summaries(this);
  readonly drawing: Drawing = new Drawing(this);
  readonly warnings: Warnings = new Warnings(this, this.#summaries);

  readonly #graphs: Graphs = new Map();
  readonly #previews = new Map<Parameter, EggPreview | undefined>();
  /** The names of all eggs so far. Any of them may be below a reused node. */
  readonly #eggNames = new Set<string | undefined>();

  constructor(overrides: Overrides) {
    this.overrides = overrides;
  }

  /**
   * Returns a function's faults. If it has none, draws it and adds its
   * warnings.
   */
  check(
    info: FunctionInfo,
    key: string,
    given: GivenArguments,
    isAlone: boolean,
  ): EggHatchingError[] {
    const dryRun = !isAlone && this.#tryReusing(info, given) ||
      new DryRun(this, info, given);
    if (dryRun.faults.length === 0) {
      this.drawing.add(dryRun, key);
      this.warnings.add(dryRun, key);
    }
    return dryRun.faults;
  }

  previewOf(info: FunctionInfo, parameter: Parameter): EggPreview | undefined {
    if (!this.#previews.has(parameter)) {
      this.#previews.set(parameter, previewEgg(info, parameter));
    }
    return this.#previews.get(parameter);
  }

  #tryReusing(info: FunctionInfo, given: GivenArguments): DryRun | undefined {
    const dryRun = new DryRun(this, info, given, this.#graphs);
    const isReliable = !dryRun.hasMetFault && this.#isReliable(dryRun);
    for (const { graph, entries } of dryRun.compilers) {
      for (const entry of entries) {
        const { node, frame } = entry;
        if (!isReliable || !frame) {
          graph.remove(node);
          continue;
        }
        entry.uses = this.#conditionsForReuse(frame, dryRun);
        entry.needs.clear();
        const kept = graph.entriesOf(node.egg.provider);
        if (kept.length > MAX_KEPT) graph.remove(kept[0]!.node);
      }
    }
    return isReliable ? dryRun : undefined;
  }

  /** Whether its nodes are what they would be if nothing had been reused. */
  #isReliable(dryRun: DryRun): boolean {
    for (const { frame } of dryRun.opened.values()) {
      for (const { name, formerName } of eggsOf(frame.info)) {
        this.#eggNames.add(name).add(formerName);
      }
    }
    this.#eggNames.delete(undefined);

    return [...dryRun.opened].every(([node, { lifetime }]) => {
      const { names, origins, height } = this.#summaries.of(node, dryRun);
      // Each of these makes an egg depend on the path by which it is reached.
      const turnsStrict = node.isStrict && node.parent?.isStrict === false;
      const isOriginal = this.overrides.replacements.has(node.egg.provider);
      const isAmbiguous = [...origins.values()].includes(SEVERAL);
      if (turnsStrict || isOriginal || isAmbiguous || height > MAX_DEPTH) {
        return false;
      }

      // A nest's providers have no one dependant above them all.
      const isTop = !node.parent || lifetime.nest;
      return names.every((use) => {
        // Any egg of the call may turn out to have had a renamed position's
        // name.
        const isRenamed = !use.parameter.name || use.parameter.formerName;
        return use.isStrict ||
          !isRenamed &&
            !(isTop && this.#mayComeFromOtherBranch(use, lifetime.given));
      });
    });
  }

  /**
   * A name that no dependant gives may be that of an egg below a reused node.
   */
  #mayComeFromOtherBranch(use: NameUse, given: GivenArguments): boolean {
    if (!isDefaulted(use, given)) {
      return use.origin !== "key" && use.origin !== "position";
    }
    return this.#eggNames.has(use.parameter.name) ||
      this.#eggNames.has(ANY_NAME);
  }

  /**
   * The names that another function has to give in the same way to reuse a
   * node.
   */
  #conditionsForReuse({ node }: Frame, dryRun: DryRun): NameUse[] {
    const { given } = dryRun.opened.get(node)!.lifetime;
    return this.#summaries.of(node, dryRun).names.flatMap((use) => {
      if (use.origin !== "key" || !use.parameter.isOptional) return use;
      // An optional key has the same origin with a value or without.
      const parameter = { ...use.parameter, isOptional: false };
      const origin = given.has(0, parameter.name) ? "key" : "missing";
      return [use, { ...use, parameter, origin }];
    });
  }
}

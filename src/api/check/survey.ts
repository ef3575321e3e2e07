/**
 * Checks many functions in time that is in proportion to their graph: each
 * borrows the nodes that earlier ones have compiled. A borrowed node hides its
 * eggs, so wherever those could matter, the function is compiled by itself.
 */
import {
  type Fault,
  type Frame,
  type Given,
  MAX_DEPTH,
  type Overrides,
  type Use,
} from "../../compile/mod.ts";
import { ANY_NAME, Peek, type Recipe } from "../../discover/mod.ts";
import { append, type List } from "../../list.ts";
import { Drawing } from "./drawing.ts";
import { type Check, type Graphs, Rehearsal } from "./rehearsal.ts";
import { isDefaulted, SEVERAL, Summaries } from "./summaries.ts";
import { Warnings } from "./warnings.ts";

/** So many nodes of one provider are kept to lend, as each has to be tried. */
const MAX_VARIANTS = 8;

export class Survey implements Check {
  readonly overrides: Overrides;
  readonly peek: Peek = new Peek();
  readonly targets: Check["targets"] = new WeakMap();
  readonly nests: Check["nests"] = new WeakMap();
  readonly #summaries = new Summaries(this);
  readonly drawing: Drawing = new Drawing(this);
  readonly warnings: Warnings = new Warnings(this.peek, this.#summaries);

  readonly #graphs: Graphs = new Map();
  /** The names of all eggs so far, of which a borrowed node may hide any. */
  readonly #eggNames = new Set<string | undefined>();

  constructor(overrides: Overrides) {
    this.overrides = overrides;
  }

  /** Gives a function's faults. If it has none, draws it and adds its warnings. */
  check(recipe: Recipe, key: string, given: Given, isAlone: boolean): Fault[] {
    const rehearsal = !isAlone && this.#tryBorrowing(recipe, given) ||
      new Rehearsal(this, recipe, given);
    if (rehearsal.faults.length === 0) {
      this.drawing.add(rehearsal, key);
      this.warnings.add(rehearsal, key);
    }
    return rehearsal.faults;
  }

  #tryBorrowing(recipe: Recipe, given: Given): Rehearsal | undefined {
    const rehearsal = new Rehearsal(this, recipe, given, this.#graphs);
    const isSound = !rehearsal.hasStumbled && this.#isSound(rehearsal);
    for (const [graph, entry] of rehearsal.entries()) {
      const { node, frame } = entry;
      if (!isSound || !frame) {
        graph.remove(node);
        continue;
      }
      entry.frame = this.#toLend(frame, rehearsal);
      entry.needs.clear();
      const variants = graph.entriesOf(node.egg.provider);
      if (variants.length > MAX_VARIANTS) graph.remove(variants[0]!.node);
    }
    return isSound ? rehearsal : undefined;
  }

  /** Whether its nodes come out the same, whatever has been borrowed. */
  #isSound(rehearsal: Rehearsal): boolean {
    for (const { frame } of rehearsal.opened.values()) {
      for (const { role, name, formerName } of frame.recipe.parameters) {
        if (role === "egg") this.#eggNames.add(name).add(formerName);
      }
    }
    this.#eggNames.delete(undefined);

    return [...rehearsal.opened].every(([node, { site }]) => {
      const { needs, places, height } = this.#summaries.of(node, rehearsal);
      // Each of these makes an egg depend on the way by which it is reached.
      const turnsStrict = node.isStrict && node.parent?.isStrict === false;
      const isOriginal = this.overrides.replacements.has(node.egg.provider);
      const isAmbiguous = [...places.values()].includes(SEVERAL);
      if (turnsStrict || isOriginal || isAmbiguous) return false;

      // A nest's providers have no one dependant above them all.
      const isTop = !node.parent || site.nest !== undefined;
      return height <= MAX_DEPTH &&
        needs.every((need) =>
          need.isStrict || !isRenamed(need) &&
            !(isTop && this.#mayMeetOtherBranch(need, site.given))
        );
    });
  }

  /** A name that no dependant gives may go to an egg that is hidden. */
  #mayMeetOtherBranch(need: Use, given: Given): boolean {
    if (!isDefaulted(need, given)) {
      return need.place !== "key" && need.place !== "position";
    }
    return this.#eggNames.has(need.parameter.name) ||
      this.#eggNames.has(ANY_NAME);
  }

  /** A frame that holds only what a borrower has to find in the same places. */
  #toLend(frame: Frame, rehearsal: Rehearsal): Frame {
    const { given } = rehearsal.opened.get(frame.node)!.site;
    let uses: List<Use>;
    for (const need of this.#summaries.of(frame.node, rehearsal).needs) {
      uses = append(uses, need);
      if (need.place !== "key" || !need.parameter.isOptional) continue;
      // An optional key has one place whether it is given or not.
      const parameter = { ...need.parameter, isOptional: false };
      const place = given.has(0, parameter.name) ? "key" : "missing";
      uses = append(uses, { ...need, parameter, place });
    }
    return { ...frame, inputs: undefined, uses };
  }
}

/** Any egg of the call may put such a name in doubt. */
function isRenamed({ parameter }: Use): boolean {
  return parameter.name === undefined || parameter.formerName !== undefined;
}

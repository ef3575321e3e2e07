/**
 * A contender is the export `name` of `contenders/<module>.mjs`, with a `label`.
 *
 * - `library`: what does its wiring, unless that is written by hand.
 * - `source`: the text of its module, where that is generated.
 * - `isMade`: the export makes the function to call. An option that the library
 *   refuses then fails one contender, and not all those of its module.
 * - `within`: an export that is given each batch of calls to run.
 * - `teardown`: an export that is called after the last batch.
 * - `build`: "bundle" (the default), "commonjs" or "installed"; see build.mjs.
 * - `counts`: as a workload's, where this contender's differ.
 * - `twinOf`: the label of the contender that it repeats on another source.
 */

export const entry = (label, module, name, more) => ({
  label,
  module,
  name,
  ...more,
});

export const hand = (name, module = "by_hand", more) =>
  entry("By hand", module, name, more);

export const egg = (how, name, module = "egg", more) =>
  entry(`Egg, ${how}`, module, name, { library: "Egg", ...more });

export const peer = (library, how, name, module, more) =>
  entry(how ? `${library}, ${how}` : library, module, name, {
    library,
    ...more,
  });

export const isEgg = ({ library }) => library === "Egg";

/** The same contender, on the source that `--against` names. */
export const twin = (contender, against) => ({
  ...contender,
  label: `${contender.label} (${against})`,
  library: undefined,
  twinOf: contender.label,
});

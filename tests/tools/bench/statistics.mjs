export function quartiles(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (fraction) => sorted[Math.round(fraction * (sorted.length - 1))];
  return { low: at(0.25), median: at(0.5), high: at(0.75) };
}

export const median = (values) => quartiles(values).median;

/**
 * The quartiles of one contender's samples over another's. Pairing them by
 * round cancels whatever slowed the machine during it.
 */
export function ratio(samples, baseSamples) {
  return quartiles(samples.map((sample, round) => sample / baseSamples[round]));
}

/** The median ratios to the baseline of those contenders that pass `accepts`. */
export function medianRatios({ contenders }, runtime, accepts) {
  const [base] = contenders;
  const samplesOf = ({ results }) => results[runtime.id].samples;
  return contenders.filter(accepts)
    .map((contender) => ratio(samplesOf(contender), samplesOf(base)).median);
}

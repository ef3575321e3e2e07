export function quartiles(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (fraction) => sorted[Math.round(fraction * (sorted.length - 1))];
  return { low: at(0.25), median: at(0.5), high: at(0.75) };
}

/** The median ratios to the baseline of those contenders that pass `accepts`. */
export function medianRatios({ contenders }, runtime, accepts) {
  return contenders.filter(accepts)
    .map(({ results }) => results[runtime.id].ratio.median);
}

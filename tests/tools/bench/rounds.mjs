/**
 * Samples every contender once a round, in a new order each time, so that drift
 * and a neighbour's garbage fall on all alike. One that throws drops out.
 *
 * Returns `{ samples, error }` for each. Samples of one round share an index.
 */
export async function interleave(contenders, rounds, sample) {
  const results = contenders.map(() => ({ samples: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const index of shuffledIndexes(contenders.length)) {
      const result = results[index];
      if (result.error) continue;
      try {
        result.samples.push(await sample(contenders[index], round));
      } catch (error) {
        result.error = String(error);
      }
    }
  }
  return results;
}

function shuffledIndexes(length) {
  return Array.from({ length }, (_, index) => [Math.random(), index])
    .sort(([a], [b]) => a - b)
    .map(([, index]) => index);
}

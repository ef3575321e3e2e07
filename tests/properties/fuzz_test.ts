// The signature reader on generated and on damaged source.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  cannotCatchWhenLowered,
  isLowered,
  movesDefaults,
} from "../../src/discover/builds/lowered.ts";
import { readSignature } from "../../src/read/signature.ts";
import { SCALE, SEED } from "./property.ts";
import { compare, samplesOf } from "./reader/compare.ts";
import { LONG_SOURCES, mutants, sources } from "./reader/generate.ts";
import { parse } from "./reader/tree.ts";

const RUNS = Math.ceil(20_000 * SCALE);

/** These answer whatever the source is, and never throw. */
const GUESSES = [isLowered, cannotCatchWhenLowered, movesDefaults];

/** Gives nothing in place of a `SyntaxError`, and lets any other error pass. */
function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
}

/** Reads each source, compares the valid ones, and counts the verdicts. */
async function fuzz(arbitrary: fc.Arbitrary<string>) {
  const counts = { invalid: 0, same: 0, "computed key": 0, refused: 0 };
  await fc.assert(
    fc.property(arbitrary, (source) => {
      unlessRefused(() => readSignature(source));
      for (const guess of GUESSES) guess(source);
      const tree = unlessRefused(() => parse(`(${source}\n)`));
      if (!tree) return void counts.invalid++;
      for (const sample of samplesOf(tree)) {
        const verdict = compare(sample, tree);
        if (verdict.kind === "different") {
          assert.fail(`${verdict.detail}\n${sample.source}`);
        }
        counts[verdict.kind]++;
      }
    }),
    { seed: SEED, numRuns: RUNS },
  );
  console.log(counts);
  return counts;
}

Deno.test("the reader agrees with acorn on generated functions", async () => {
  const { same, refused } = await fuzz(sources);
  assert(same > RUNS / 2, "too few of the sources are valid");
  assert.equal(refused, 0);
});

Deno.test("the reader agrees with acorn or refuses on damaged functions", async () => {
  const { same, invalid } = await fuzz(mutants);
  assert(Math.min(same, invalid) > RUNS / 20, "the damage is one-sided");
});

// At this length, a quadratic step would take hours.
for (const [name, write] of Object.entries(LONG_SOURCES)) {
  Deno.test(`the reader gets through a megabyte of ${name}`, () => {
    const signature = unlessRefused(() => readSignature(write(1_000_000)));
    assert.equal(!signature, name.startsWith("unclosed"));
    assert.equal(movesDefaults(write(1_000_000)), false);
  });
}

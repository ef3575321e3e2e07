import * as fc from "fast-check";
import { hatchEggs } from "../../../mod.ts";
import { batches, graphs } from "./arbitraries.ts";
import { checkConcurrent, checkSequential } from "./checks.ts";
import { type Observation, Program } from "./program.ts";
import type { Call, Graph, Override } from "./spec.ts";

export interface Scenario {
  readonly graph: Graph;
  readonly batches: readonly Call[][];
  /** After each batch, the variables that get another provider. */
  readonly reassignments?: readonly Override[][];
}

export interface Mode {
  readonly scenarios: fc.Arbitrary<Scenario>;
  /** Runs a scenario's calls, and checks and returns them. */
  run(scenario: Scenario): Promise<Observation[]>;
}

export function defineMode(
  hatch: unknown,
  check: (graph: Graph, observed: Observation) => void,
  graph = graphs(),
  calls = batches(),
): Mode {
  return {
    scenarios: fc.record({ graph, batches: calls }),
    async run({ graph, batches }) {
      const program = new Program(graph, hatch);
      const all: Observation[] = [];
      for (const batch of batches) all.push(...await program.runBatch(batch));
      for (const observed of all) check(graph, observed);
      return all;
    },
  };
}

const concurrently = hatchEggs.with({ concurrent: true });
const aliased = graphs({ mayAlias: true });

export const MODES: Record<string, Mode> = {
  sequential: defineMode(hatchEggs, checkSequential),
  concurrent: defineMode(concurrently, checkConcurrent),
  sync: defineMode(hatchEggs.sync, checkSequential, graphs({ isSync: true })),
  aliased: defineMode(hatchEggs, checkSequential, aliased),
  "aliased concurrent": defineMode(concurrently, checkConcurrent, aliased),
};

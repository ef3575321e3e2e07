/** Calls of graphs whose variables get other providers between the batches. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { hatchEggs } from "../../../mod.ts";
import { providerIndex } from "./arbitraries.ts";
import { predict } from "./model.ts";
import type { Mode } from "./modes.ts";
import { type Observation, Program } from "./program.ts";
import { checkConcurrentRoute, checkSafe } from "./route_checks.ts";
import { AWAITED, routeCalls, routes } from "./routes.ts";
import { disposingAll, type Graph, type ParameterList } from "./spec.ts";

/** The graph as it would be written now. A table and `before` keep their providers. */
function rewritten(graph: Graph, held: readonly number[]): Graph {
  function rewrite<T extends ParameterList & { host: string }>(list: T): T {
    if (list.host === "table") return list;
    const parameters = list.parameters.map((each) =>
      each.role === "egg" ? { ...each, target: held[each.target] } : each
    );
    return { ...list, parameters };
  }
  const providers = graph.providers.map(rewrite);
  return { ...graph, providers, root: rewrite(graph.root) };
}

/** The old provider may run once more, but no value of its reaches the body. */
async function checkSequential(graph: Graph, observed: Observation) {
  const { call, id, events, runs } = observed.recorder;
  const wasAborted = observed.recorder.controller.signal.aborted;
  // Its failure is rightly dropped, which `checkSafe` would take for a lost error.
  const dropped = observed.recorder.thrown.splice(0);
  await checkSafe(graph, observed);
  if (wasAborted || dropped.length || runs.some(({ fault }) => fault)) return;

  const expected = predict(
    graph,
    { ...call, faults: {}, abortAt: undefined },
    id,
  );
  const [actual, wanted] = [events, expected.events]
    .map((events) => events.find(({ step }) => step === "body")?.detail);
  assert.deepEqual([actual, observed.outcome], [wanted, expected.outcome]);
}

function defineMode(
  hatch: unknown,
  check: (graph: Graph, observed: Observation) => Promise<void>,
  graph: fc.Arbitrary<Graph>,
): Mode {
  const call = routeCalls().map((call) => ({ ...call, scopes: [] }));
  const batch = fc.array(call, { minLength: 1, maxLength: 3 });
  const changes = fc.array(fc.tuple(providerIndex, providerIndex), {
    minLength: 1,
    maxLength: 3,
  });
  const three = { minLength: 3, maxLength: 3 };
  return {
    scenarios: fc.record({
      // The checks cannot tell whether an old provider's egg had `dispose: false`.
      graph: graph.map(({ providers, root }) => ({
        providers: providers.map(disposingAll),
        root: disposingAll(root),
      })),
      batches: fc.array(batch, three),
      reassignments: fc.array(changes, three),
    }),
    async run({ graph, batches, reassignments }) {
      const program = new Program(graph, hatch);
      const held = [...graph.providers.keys()];
      const all: Observation[] = [];
      for (const [at, batch] of batches.entries()) {
        for (const observed of await program.runBatch(batch)) {
          await check(rewritten(graph, held), observed);
          all.push(observed);
        }
        for (const change of reassignments![at]) {
          const [variable, provider] = change.map((index) =>
            index % held.length
          );
          program.reassign(variable, provider);
          held[variable] = provider;
        }
      }
      return all;
    },
  };
}

const concurrently = hatchEggs.with({ concurrent: true });
const lazy = routes({ uses: AWAITED });

export const REASSIGNING_MODES: Record<string, Mode> = {
  reassigned: defineMode(hatchEggs, checkSequential, routes()),
  "reassigned lazy": defineMode(hatchEggs, checkSequential, lazy),
  "reassigned concurrent": defineMode(
    concurrently,
    checkConcurrentRoute,
    routes(),
  ),
  "reassigned concurrent lazy": defineMode(
    concurrently,
    checkConcurrentRoute,
    lazy,
  ),
};

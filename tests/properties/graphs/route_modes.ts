import * as fc from "fast-check";
import { hatchEggs } from "../../../mod.ts";
import { oneIn } from "./arbitraries.ts";
import type { Mode } from "./modes.ts";
import { type Observation, Program } from "./program.ts";
import { checkConcurrentRoute, checkRoute, checkSafe } from "./route_checks.ts";
import {
  atEveryStep,
  AWAITED,
  crowded,
  fitted,
  ORDERLY,
  routeCalls,
  routes,
} from "./routes.ts";
import type { Fault, Graph } from "./spec.ts";

/** Random calls come first, cold, and then one may be swept with faults. */
function defineMode(
  hatch: unknown,
  check: (graph: Graph, observed: Observation) => Promise<void>,
  graph: fc.Arbitrary<Graph>,
  faults = ORDERLY,
): Mode {
  const call = routeCalls(faults);
  const random = fc.array(call, { minLength: 2, maxLength: 5 });
  // A sweep is slow, and some faults need many graphs more than many calls.
  const swept = fc.tuple(oneIn(3), call).map(([is, call]) => is ? [call] : []);
  return {
    scenarios: fc.record({
      graph,
      batches: fc.tuple(random, swept),
    }),
    async run({ graph, batches }) {
      const program = new Program(graph, hatch);
      const [cold, warm] = batches.map((batch) =>
        batch.map((call) => fitted(graph, call))
      );
      const sweep = warm.flatMap((call) => atEveryStep(graph, call, faults));
      const all = await program.runBatch(cold);
      all.push(...await program.runBatch(sweep));
      for (const observed of all) {
        // The counterexample alone does not say which of the calls it was.
        await check(graph, observed).catch((error) => {
          error.message += `\nin ${JSON.stringify(observed.recorder.call)}`;
          throw Object.defineProperty(error, "observed", { value: observed });
        });
      }
      return all;
    },
  };
}

const concurrently = hatchEggs.with({ concurrent: true });
const eager = routes();
const aliased = routes({ strict: fc.constant(true), mayAlias: true });
const sync = routes({ uses: AWAITED, isSync: true });
const lazy = routes({ uses: AWAITED });
const stray = routes({ uses: [...AWAITED, "stray", "stray"] });
const EARLY: Fault[] = [
  "open",
  "openOnce",
  "close",
  "failEarly",
  "returnEarly",
];

export const ROUTE_MODES: Record<string, Mode> = {
  route: defineMode(hatchEggs, checkRoute, eager),
  "crowded route": defineMode(hatchEggs, checkRoute, eager.map(crowded), [
    "open",
  ]),
  "aliased route": defineMode(hatchEggs, checkRoute, aliased),
  "sync route": defineMode(hatchEggs.sync, checkRoute, sync),
  "concurrent route": defineMode(concurrently, checkConcurrentRoute, eager),
  lazy: defineMode(hatchEggs, checkRoute, lazy),
  "concurrent lazy": defineMode(concurrently, checkConcurrentRoute, lazy),
  unawaited: defineMode(hatchEggs, checkSafe, stray, EARLY),
  "concurrent unawaited": defineMode(concurrently, checkSafe, stray, EARLY),
};

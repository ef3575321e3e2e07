import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import * as fc from "fast-check";
import { Egg, hatchEggs } from "../../mod.ts";
import { batches, calls, graphs, providerIndex } from "./graphs/arbitraries.ts";
import { checkClosedOnce, checkSequential } from "./graphs/checks.ts";
import { predict } from "./graphs/model.ts";
import { defineMode, MODES } from "./graphs/modes.ts";
import { Program } from "./graphs/program.ts";
import { labelOf } from "./graphs/recorder.ts";
import type { Call, Override } from "./graphs/spec.ts";
import { property } from "./property.ts";

/** No timer can fire during such a call, unless the call hangs. */
function inMicrotasks(call: Call): Call {
  return { ...call, pace: "microtask" };
}

for (const [name, { scenarios, run }] of Object.entries(MODES)) {
  property(`${name} calls follow the model`, 1000, scenarios, async (each) => {
    await run(each);
  });
}

const impatient = defineMode(
  hatchEggs.with({ cleanupTimeout: 1 }),
  checkSequential,
  graphs(),
  batches(calls(["hang", "hang", "close", "wrap", "open"]).map(inMicrotasks)),
);

property(
  "cleanupTimeout names each cleanup that hangs, and runs the rest",
  300,
  impatient.scenarios,
  async (scenario) => void await impatient.run(scenario),
);

property(
  "overrides apply at any depth, cold or warm, and are undone in any order",
  500,
  fc.record({
    graph: graphs(),
    rounds: fc.array(
      fc.record({
        add: fc.array(fc.tuple(providerIndex, providerIndex), { maxLength: 3 }),
        undo: fc.array(fc.nat(), { maxLength: 2 }),
        batch: fc.array(calls(), { minLength: 1, maxLength: 3 }),
      }),
      { minLength: 2, maxLength: 4 },
    ),
  }),
  async ({ graph, rounds }) => {
    const program = new Program(graph);
    const { providers } = program;
    const active: { pair: Override; handle: Disposable }[] = [];
    using handles = new DisposableStack();
    for (const { add, undo, batch } of rounds) {
      for (const indices of add) {
        const [from, to] = indices.map((index) => index % providers.length);
        const handle = handles.use(
          Egg.override(providers[from], providers[to]),
        );
        active.push({ pair: [from, to], handle });
      }
      for (const index of undo) {
        active.splice(index % 4, 1)[0]?.handle[Symbol.dispose]();
      }
      for (const observed of await program.runBatch(batch)) {
        checkSequential(graph, observed, active.map(({ pair }) => pair));
      }
    }
  },
);

property(
  "a sync call refuses the first async provider, and closes all it opened",
  500,
  fc.record({
    graph: graphs({ mayLoop: false }).map(({ providers, root }) => ({
      providers,
      root: { ...root, isAsync: false, isGenerator: false },
    })),
    batch: fc.array(calls().map(inMicrotasks), { minLength: 2, maxLength: 3 }),
  }),
  async ({ graph, batch }) => {
    const program = new Program(graph, hatchEggs.sync);
    for (const call of batch) {
      const recorder = program.record({ ...call, faults: {} });
      let outcome: string;
      try {
        outcome = `returned ${program.call(recorder)}`;
      } catch (error) {
        outcome = `threw ${labelOf(error)}`;
      }
      await setImmediate();
      checkClosedOnce(graph, recorder);

      const expected = predict(graph, recorder.call, recorder.id);
      const isAsync = (text: string, pattern: RegExp) =>
        graph.providers[Number(pattern.exec(text)?.[1])]?.isAsync;
      const needsAsync = expected.events.some(({ label }) =>
        isAsync(label, /\/p(\d)#/)
      );
      // An async provider may be refused before its own wiring fails.
      const mayRefuse = expected.outcome.startsWith("threw missing");
      if (needsAsync || mayRefuse && outcome !== expected.outcome) {
        const isRefusal = isAsync(outcome, /^threw async at .*p(\d)$/);
        assert(isRefusal, outcome);
      } else assert.equal(outcome, expected.outcome);
    }
  },
);

// These compare the library with itself, so they do not rest on the model.
import assert from "node:assert/strict";
import * as esbuild from "esbuild";
import * as fc from "fast-check";
import { hatchEggs } from "../../mod.ts";
import { withinLimits } from "./graphs/arbitraries.ts";
import { lines } from "./graphs/checks.ts";
import { Program } from "./graphs/program.ts";
import { AWAITED, fitted, routeCalls, routes } from "./graphs/routes.ts";
import { writeGraph } from "./graphs/source.ts";
import type { Call, Graph } from "./graphs/spec.ts";
import { forAll, property, SCALE } from "./property.ts";

const strict = fc.constant(true);

const scenarios = fc.record({
  graph: fc.oneof(
    routes({ strict }),
    routes({ strict, uses: AWAITED }),
    routes({ strict, isSync: true }),
  ),
  batch: fc.array(routeCalls(), { minLength: 2, maxLength: 5 }),
});

/** All that the calls do, the first cold and the others warm. */
async function logOf(graph: Graph, calls: Call[], source?: string) {
  const hatch = graph.isSync ? hatchEggs.sync : hatchEggs;
  const program = new Program(graph, hatch, source);
  const log: string[] = [];
  for (const call of calls) {
    const [{ recorder, outcome }] = await program.runBatch([
      fitted(graph, call),
    ]);
    log.push(...lines(recorder.events), outcome);
  }
  return log;
}

property(
  "a strict call is the same whatever else it is sent",
  300,
  scenarios,
  async ({ graph, batch }) => {
    const isEgg = (given: string) =>
      graph.root.parameters.some(({ name, role }) =>
        role === "egg" && name === given
      );
    const honest = batch.map((call) => ({
      ...call,
      given: call.given.filter((name) => !isEgg(name)),
    }));
    const intruding = honest.map((call) => ({ ...call, intrudes: true }));
    assert.deepEqual(await logOf(graph, intruding), await logOf(graph, honest));
  },
);

async function minify(source: string): Promise<string> {
  const { code } = await esbuild.transform(
    `build = function (lib, hatch, current) { ${source} }`,
    { minify: true },
  );
  assert.doesNotMatch(code, /\b(?:const|let) p0\b/, "nothing was renamed");
  return `let build; ${code}; return build(lib, hatch, current);`;
}

/** A path holds functions' names, which a minifier changes. */
function withoutPaths(log: string[]): string[] {
  return log.map((line) => line.replace(/ at [^;]*/g, ""));
}

Deno.test("a strict call is the same plain and minified", async () => {
  try {
    await forAll(scenarios, async ({ graph: drawn, batch }) => {
      // A minifier gives `Egg` another name.
      const providers = drawn.providers.map((each) => withinLimits(each, true));
      const graph = { ...drawn, providers };
      const minified = await minify(writeGraph(graph));
      const calls = batch.map((call, at) => ({
        ...call,
        intrudes: at % 2 === 0,
      }));
      assert.deepEqual(
        withoutPaths(await logOf(graph, calls, minified)),
        withoutPaths(await logOf(graph, calls)),
      );
    }, Math.ceil(300 * SCALE));
  } finally {
    await esbuild.stop();
  }
});

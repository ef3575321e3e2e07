import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  checkEggs,
  type EggGraph,
  EggHatchingError,
  hatchEggs,
} from "../../mod.ts";
import { calls, graphs } from "./graphs/arbitraries.ts";
import { Program } from "./graphs/program.ts";
import { forAll, property, SCALE } from "./property.ts";
import { type Application, applications, Built } from "./wiring.ts";

function toFault(error: unknown): EggHatchingError {
  if (error instanceof EggHatchingError) return error;
  throw error;
}

function tryCheck(targets: object, { given }: Pick<Application, "given">) {
  try {
    return checkEggs(targets, { given });
  } catch (error) {
    return toFault(error);
  }
}

/** The first route, called once in an application that is new. */
async function callFirst(app: Application, isChecked: boolean) {
  using built = new Built(app);
  if (isChecked) tryCheck(built.routes, app);
  assert.deepEqual(built.log, []);
  const fault = await built.call(0).then(() => undefined, toFault);
  return { fault, log: built.log };
}

Deno.test("a check throws exactly when a call meets a fault, and the same one", async () => {
  const codes = new Set<string | undefined>();
  await forAll(applications, async (app) => {
    const { fault } = await callFirst(app, false);
    using built = new Built(app);
    const checked = tryCheck(built.routes[0], app);
    const found = checked instanceof Error ? checked : undefined;
    codes.add(fault?.code);

    assert.equal(found?.code, fault?.code, `${found}\n${fault}`);
    assert.deepEqual(found?.path, fault?.path, `${found}\n${fault}`);
  }, Math.ceil(1_500 * SCALE));
  assert.deepEqual(
    codes,
    new Set([undefined, "missing", "circular", "invalid"]),
  );
});

property(
  "a call does the same after a check as without one",
  400,
  applications,
  async (app) => {
    assert.deepEqual(await callFirst(app, true), await callFirst(app, false));
  },
);

property(
  "a check agrees with a call on every kind of provider, as far as it can see",
  600,
  fc.tuple(graphs({ mayAlias: true }), graphs(), fc.boolean(), calls()),
  async ([aliased, spelled, isAliased, call]) => {
    const graph = isAliased ? aliased : spelled;
    const host = graph.root.host === "table" ? "table" : "function";
    let root: object = {};
    const hatch = (...args: [never]) => root = hatchEggs(...args);
    const program = new Program(
      { ...graph, root: { ...graph.root, host } },
      hatch,
    );
    const { parameters, positions } = graph.root;
    const byPosition = parameters.slice(0, positions).map(({ name }) => name);
    const given = call.given.filter((name) => !byPosition.includes(name));
    const own = parameters.filter(({ role }) => role === "name").map((
      { name },
    ) => name);

    // A provider that ran would find no recorder, and throw.
    const checked = tryCheck(root, { given });
    const [{ value }] = await program.runBatch([
      { ...call, given: [...given, ...own], faults: {}, body: "return" },
    ]);
    const met = value instanceof EggHatchingError ? value : undefined;
    const found = checked instanceof Error ? checked : undefined;
    if (isAliased) return assert(met || !found, `${found}`);
    assert.deepEqual([found?.code, found?.path], [met?.code, met?.path]);
  },
);

function faultsOf(checked: EggGraph | Error): string[] {
  if (!(checked instanceof Error)) return [];
  return checked.message.split("\n\n").filter((each) => /^r\d/.test(each));
}

/** All that these graphs say, without their ids. */
function factsOf(graphs: EggGraph[]): string[] {
  const facts = graphs.flatMap(({ nodes, edges, warnings }) => {
    const labels = new Map(
      nodes.map(({ id, name, lifetime }) => [id, `${name} for a ${lifetime}`]),
    );
    return [
      ...labels.values(),
      ...edges.map(({ from, to, kind, name }) =>
        `${labels.get(from)} needs ${labels.get(to)}: ${kind} ${name}`
      ),
      // One provider is named for all that take a name alike.
      ...warnings.map(({ code, message }) =>
        `${code} ${message.split(" ")[0]}`
      ),
    ];
  });
  return [...new Set(facts)].sort();
}

/** With most names given, most routes have no fault, and so are lent. */
const mostlySound = applications.map((app) => ({
  ...app,
  given: ["tenant", "region", ...app.given],
}));

const RENAMED: Record<string, string> = {
  one: "role",
  tenant: "role",
  region: "user",
};

function withFewerNames<T extends Application["routes" | "providers"][number]>(
  fn: T,
): T {
  const entries = fn.parameters.map((each) => {
    const name = RENAMED[each.name] ?? each.name;
    return [name, { ...each, name, nest: undefined }] as const;
  });
  return { ...fn, parameters: [...new Map(entries).values()] };
}

/** Here eggs often give names, and shadow one another. */
const wiredByName = applications.map((app) => ({
  ...app,
  providers: app.providers.map(withFewerNames),
  routes: app.routes.map(withFewerNames),
  given: ["role", ...app.given],
}));

property(
  "checking routes together finds what checking each alone finds",
  1_200,
  fc.oneof(applications, mostlySound, wiredByName),
  (app) => {
    using built = new Built(app);
    const routes = built.routes.map((route) => [route.name, route] as const);
    const alone = routes.map(([key, route]) => tryCheck({ [key]: route }, app));
    const together = tryCheck(Object.fromEntries(routes), app);
    assert.deepEqual(faultsOf(together), alone.flatMap(faultsOf));

    const sound = built.routes.filter((_, at) => !(alone[at] instanceof Error));
    if (sound.length > 0) {
      assert.deepEqual(
        factsOf([checkEggs(sound, { given: app.given })]),
        factsOf(alone.flatMap((each) => each instanceof Error ? [] : each)),
      );
    }
    return Promise.resolve();
  },
);

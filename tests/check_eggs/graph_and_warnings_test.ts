import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, type EggGraph, hatchEggs, Nest } from "@egg/egg";
import { throwsWith } from "../support/helpers.ts";

const strict = hatchEggs.with({ strict: true });
const getOne = () => 1;

function job() {}

function edgesOf({ nodes, edges }: EggGraph) {
  const names = new Map(nodes.map(({ id, name }) => [id, name]));
  return edges.map(({ from, to, kind }) =>
    `${names.get(from)} ${kind} ${names.get(to)}`
  );
}

describe("the graph", () => {
  const getConfig = () => ({});
  const openPool = ({ config = Egg(getConfig) }) => config;
  const getPool = new Nest().share(openPool);
  const getUser = ({ pool = Egg(getPool) }) => pool;
  const getAudit = ({ user }: { user: unknown }) => user;
  const getMailer = () => ({});
  const getSignal = () => new AbortController().signal;
  const route = strict.with({ before: [getUser], signal: getSignal });
  const routes = {
    list: route({ pool: getPool }, job),
    send: route((
      {
        user = Egg(getUser),
        audit = Egg(getAudit),
        mailer = Egg(getMailer, { lazy: true }),
      },
    ) => [user, audit, mailer]),
  };

  it("has each provider once, and says how each is asked for", () => {
    const call = { lifetime: "call", kind: "provider" };
    const nest = { lifetime: "nest", kind: "provider", nest: "nest0" };
    assertEquals<unknown>(checkEggs(routes), {
      nodes: [
        { id: "n0", name: "list", lifetime: "call", kind: "function" },
        { id: "n1", name: "getSignal", ...call },
        { id: "n2", name: "getUser", ...call },
        { id: "n3", name: "openPool", ...nest },
        { id: "n4", name: "getConfig", ...nest },
        { id: "n5", name: "send", lifetime: "call", kind: "function" },
        { id: "n6", name: "getAudit", ...call },
        { id: "n7", name: "getMailer", ...call },
      ],
      edges: [
        { from: "n0", to: "n1", kind: "signal" },
        { from: "n0", to: "n2", kind: "before" },
        { from: "n0", to: "n3", kind: "egg", name: "pool" },
        { from: "n2", to: "n3", kind: "egg", name: "pool" },
        { from: "n3", to: "n4", kind: "egg", name: "config" },
        { from: "n5", to: "n1", kind: "signal" },
        { from: "n5", to: "n2", kind: "before" },
        { from: "n5", to: "n2", kind: "egg", name: "user" },
        { from: "n5", to: "n6", kind: "egg", name: "audit" },
        { from: "n5", to: "n7", kind: "lazy", name: "mailer" },
        { from: "n6", to: "n2", kind: "name", name: "user" },
      ],
      warnings: [],
    });
  });

  it("is drawn with nests as groups, and names apart from eggs", () => {
    assertEquals(checkEggs(routes).toMermaid().split("\n  "), [
      "flowchart LR",
      'n0(["list"]):::hatched',
      'n5(["send"]):::hatched',
      'n2["getUser"]',
      'n6["getAudit"]',
      'n7["getMailer"]',
      'subgraph nest0["nest"]',
      '  n3["openPool"]',
      '  n4["getConfig"]',
      "end",
      "n0 ==> n2",
      "n0 --> n3",
      "n2 --> n3",
      "n3 --> n4",
      "n5 ==> n2",
      "n5 --> n6",
      'n5 -->|"lazy"| n7',
      'n6 -.->|"user"| n2',
      "classDef hatched fill:#ffe9a8,stroke:#b8860b,color:#000",
    ]);
  });

  it("is drawn with any name as mere text", () => {
    const drawn = checkEggs({ 'end"]\n🥚': hatchEggs(job) }).toMermaid();
    assertStringIncludes(drawn, 'n0(["end#34;#93;#10;#129370;"])');
  });

  it("has a provider once for each lifetime", () => {
    const [one, other] = [new Nest(), new Nest()];
    const table = {
      own: getOne,
      first: one.share(getOne),
      again: one.share(getOne),
      second: other.share(getOne),
    };
    const { nodes } = checkEggs(hatchEggs(table, job));
    assertEquals(nodes.map(({ nest }) => nest), [
      undefined,
      undefined,
      "nest0",
      "nest1",
    ]);
  });

  it("has a function once, if another one joins it", () => {
    const inner = hatchEggs({ one: getOne }, job);
    const outer = hatchEggs({ inner }, job);
    for (const targets of [{ inner, outer }, { outer, inner }]) {
      assertEquals(edgesOf(checkEggs(targets)).sort(), [
        "inner egg getOne",
        "outer egg inner",
      ]);
    }
  });

  it("has an edge by name for each function that gives the name", () => {
    const getRole = ({ role }: { role: number }) => role;
    const getTwo = () => 2;
    const edges = edgesOf(checkEggs([
      strict({ role: getOne, checked: getRole }, job),
      strict({ role: getTwo, checked: getRole }, job),
    ]));
    assertEquals(edges.filter((edge) => edge.includes(" name ")), [
      "getRole name getOne",
      "getRole name getTwo",
    ]);
  });

  it("has only the edge by name of a provider's one run", () => {
    const getRole = ({ role }: { role: number }) => role;
    const getTwo = () => 2;
    const getAdmin = ({ role = Egg(getOne), checked = Egg(getRole) }) =>
      role + checked;
    const getGuest = ({ role = Egg(getTwo), checked = Egg(getRole) }) =>
      role + checked;
    const admin = hatchEggs({ getAdmin }, job);
    const both = hatchEggs({ getAdmin, getGuest }, job);
    const guest = hatchEggs({ getGuest }, job);
    const byName = (...all: object[]) =>
      edgesOf(checkEggs(all)).filter((edge) => edge.includes(" name "));
    assertEquals(byName(admin, both), ["getRole name getOne"]);
    assertEquals(byName(both, guest), [
      "getRole name getOne",
      "getRole name getTwo",
    ]);
  });

  it("has no edge for what a table takes along with its eggs", () => {
    const inner = hatchEggs({}, job);
    const { edges } = checkEggs(hatchEggs({ getOne, inner }, job));
    assertEquals(edges.map(({ kind }) => kind), ["egg", "egg"]);
  });

  it("is plain data, and holds no value", () => {
    const getKey = ({ key }: { key: string }) => key;
    const nest = new Nest({ key: "hunter2" });
    const table = { fixed: Egg.value("hunter2"), shared: nest.share(getKey) };
    const graph = checkEggs(hatchEggs(table, job));
    assertEquals<unknown>(
      JSON.parse(JSON.stringify(graph)),
      structuredClone(graph),
    );
    assert(!(JSON.stringify(graph) + graph.toMermaid()).includes("hunter2"));

    const lacking = nest.share(({ absent }: { absent: string }) => absent);
    const error = throwsWith(
      () => checkEggs(hatchEggs({ lacking }, job)),
      "missing",
    );
    assert(!error.message.includes("hunter2"));
  });
});

describe("a warning", () => {
  /** Each is a code, the end of a path, and the parameter that it is about. */
  function expectWarnings(
    targets: object,
    expected: string[],
    given?: string[],
  ) {
    const { warnings } = checkEggs(targets, { given });
    assertEquals(
      warnings.map(({ code, path, message }) =>
        `${code} ${path.at(-1)} ${message.split('"')[1]}`
      ),
      expected,
    );
    return warnings[0];
  }

  const getTenant = ({ tenant }: { tenant: string }) => tenant;
  const getRegion = ({ region = "eu" }) => region;

  it("is `dynamic` for a provider that is made anew, once for all routes", () => {
    const rateLimit = (limit: number) => () => limit;
    const getGuard = (
      { limited = Egg(rateLimit(10)), inline = Egg(() => 1) },
    ) => limited + inline;
    const { path, message } = expectWarnings(
      [hatchEggs({ getGuard }, job), strict({ getGuard }, job)],
      ["dynamic getGuard limited", "dynamic getGuard inline"],
    );
    assertEquals(path, ["job", "getGuard"]);
    assertStringIncludes(message, "made anew");
  });

  it("is none for an expression that gives the same provider each time", () => {
    const providers = { getOne };
    const getSum = (
      { left = Egg(providers.getOne), right = Egg(new Egg(getOne)) },
    ) => left + right;
    expectWarnings(hatchEggs({ getSum }, job), []);
  });

  it("is `dynamic` for an egg that depends on the call", () => {
    const sources = { one: getOne };
    const read = hatchEggs(
      function pick(kind: "one", picked = Egg(sources[kind])) {
        return picked;
      },
    );
    const { message } = expectWarnings(read, ["dynamic pick picked"]);
    assertStringIncludes(message, "not checked");
  });

  it("is `dynamic` for a function whose eggs may be hidden", () => {
    const lowered =
      "(function (db) { if (db === void 0) { db = Egg(getDb); } })";
    const hiding = [(...args: unknown[]) => args, (0, eval)(lowered)];
    for (const fn of hiding) {
      const { warnings } = checkEggs(hatchEggs(fn));
      assertEquals(warnings.map(({ code }) => code), ["dynamic"]);
      assertStringIncludes(warnings[0].message, "ES2018");
    }
  });

  it("is `position` for a position that gives a value by name", () => {
    function byArgument(tenant: string, value = Egg(getTenant)) {
      return tenant + value;
    }
    function byEgg(tenant = Egg(getOne), value = Egg(getTenant)) {
      return tenant + value;
    }
    const keyed = hatchEggs({ getTenant }, job);
    const { message } = expectWarnings(
      [keyed, hatchEggs(byArgument), hatchEggs(byEgg)],
      ["position byArgument tenant", "position byEgg tenant"],
      ["tenant"],
    );
    assertStringIncludes(message, "minifier");
  });

  it("is `position` for a position that gives a value to another branch", () => {
    const getLogin = (tenant = Egg(getOne)) => tenant;
    expectWarnings(hatchEggs({ getLogin, getTenant }, job), [
      "position getLogin tenant",
    ]);
  });

  it("is `position` for a position that takes a value by name", () => {
    const getName = (tenant: string) => tenant;
    expectWarnings(hatchEggs({ getName }, job), ["position getName tenant"], [
      "tenant",
    ]);
  });

  it("is `position` for a default that a minified position would put in doubt", () => {
    const afterArgument = hatchEggs((count: number, value = Egg(getRegion)) =>
      count + value
    );
    const afterEgg = hatchEggs((count = Egg(getOne), value = Egg(getRegion)) =>
      count + value
    );
    for (const hatched of [afterArgument, afterEgg]) {
      expectWarnings(hatched, ["position getRegion region"]);
    }
  });

  it("is `position` for a position's default, unless the call is strict", () => {
    const getZone = (zone = "a") => zone;
    const joining = hatchEggs({ joined: strict({ getZone }, job) }, job);
    expectWarnings(joining, []);
    expectWarnings([joining, hatchEggs({ getZone }, job)], [
      "position getZone zone",
    ]);
  });

  it("is none for keys, nor for positions that no name depends on", () => {
    const keyed = hatchEggs(
      (
        { tenant = Egg(getOne), name = Egg(getTenant), place = Egg(getRegion) },
      ) => tenant + name + place,
    );
    const positional = hatchEggs((count: number, one = Egg(getOne)) =>
      count + one
    );
    const onlyEgg = hatchEggs((value = Egg(getRegion)) => value);
    expectWarnings([keyed, positional, onlyEgg], []);
  });

  it("is `position` for a strict position whose name a provider asks for", () => {
    function argument(region: string, value = Egg(getRegion)) {
      return region + value;
    }
    function egg(region = Egg(getOne), value = Egg(getRegion)) {
      return region + value;
    }
    const { message } = expectWarnings(
      [strict({ getRegion }, job), strict(argument), strict(egg)],
      ["position argument region", "position egg region"],
    );
    assertStringIncludes(message, "getRegion asks for");
  });

  it("is none for a strict position whose name `context` gives", () => {
    const route = hatchEggs.with({ context: (region: string) => ({ region }) });
    const hatched = route((region, value = Egg(getRegion)) => region + value);
    expectWarnings(hatched, [], ["region"]);
  });

  const getCloud = ({ region = Egg(getOne) }) => region;

  it("is `capture` for a default that gives way to another branch's egg", () => {
    const { message } = expectWarnings(
      [
        hatchEggs({ getRegion }, job),
        hatchEggs({ getCloud }, job),
        hatchEggs({ getCloud, getRegion }, job),
      ],
      ["capture getRegion region"],
    );
    assertStringIncludes(message, "gives way to getOne");
  });

  it("is `capture` in a nest too", () => {
    const getBoth = ({ cloud = Egg(getCloud), place = Egg(getRegion) }) =>
      cloud + place;
    const both = new Nest().share(getBoth);
    expectWarnings(strict({ both }, job), ["capture getRegion region"]);
  });

  it("is none if that egg is later, a dependant's or out of sight", () => {
    expectWarnings(hatchEggs({ getRegion, getCloud }, job), []);
    expectWarnings(hatchEggs({ region: () => "us", getRegion }, job), []);
    expectWarnings(hatchEggs({ getCloud, getRegion }, job), [], ["region"]);
    expectWarnings(strict({ getCloud, getRegion }, job), []);
  });

  it("is none for a required name from another branch", () => {
    const getPlace = ({ region }: { region: number }) => region;
    expectWarnings(hatchEggs({ getCloud, getPlace }, job), []);
  });
});

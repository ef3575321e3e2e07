import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs, Nest } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import { rejectsWith, throwsWith } from "../support/helpers.ts";

type Provider = () => unknown;

const strict = hatchEggs.with({ strict: true });
const getApi = ({ token }: { token: string }) => token;
const getRepo = ({ api = Egg(getApi) }) => api;
const getHen = ({ chick = Egg(getChick) }): unknown => chick;
const getChick = ({ hen = Egg(getHen) }): unknown => hen;
const nothing = undefined as unknown as Provider;
const getBroken = ({ value = Egg(nothing) }) => value;

function job() {}

function jobOn(top: unknown) {
  return hatchEggs({ top: top as Provider }, job);
}

function chainOf(length: number, bottom: Provider = () => 0): Provider {
  const link = (below: Provider) => (value = Egg(below)) => value;
  let top = bottom;
  while (--length > 0) top = link(top);
  return top;
}

/** A function that keeps its text in every build that these tests go through. */
function evaluate(source: string, scope: object): Provider {
  const build = new Function("Egg", ...Object.keys(scope), `return ${source}`);
  return build(Egg, ...Object.values(scope));
}

function namesIn(...args: Parameters<typeof checkEggs>) {
  return checkEggs(...args).nodes.map(({ name }) => name);
}

describe("what checkEggs takes", () => {
  it("is a function, an array or an object, and passes over other values", () => {
    const hatched = jobOn(job);
    const others = [getApi, "text", null, undefined, { hatched }];
    assertEquals(namesIn(hatched), ["job", "job"]);
    assertEquals(namesIn([...others, hatched]), ["job", "job"]);
    assertEquals(namesIn({ ...others, nightly: hatched }), ["nightly", "job"]);
  });

  it("checks a function once, under its first key", () => {
    const hatched = hatchEggs({}, job);
    assertEquals(namesIn({ first: hatched, second: hatched }), ["first"]);
  });

  it("has to hold a hatched function", () => {
    checkEggs(jobOn(getApi), { given: ["token"] });
    for (const targets of [[], {}, getApi, [job], null, undefined, "job"]) {
      throwsWith(
        () => checkEggs(targets! as object),
        "invalid",
        "no hatched function",
      );
    }
  });

  it("refuses bad options", () => {
    for (
      const options of [{ given: "c" }, { given: ["c", 1] }, { gives: [] }]
    ) {
      throwsWith(
        () => checkEggs(jobOn(job), options as never),
        "invalid",
        "give",
      );
    }
  });

  it("counts the given keys", () => {
    const hatched = jobOn(getRepo);
    checkEggs(hatched, { given: ["token"] });
    throwsWith(
      () => checkEggs(hatched, { given: ["other"] }),
      "missing",
      "at hand: other",
    );
  });

  it("counts a function's own keys and positions", () => {
    checkEggs(hatchEggs(({ token = "", api = Egg(getApi) }) => token + api));
    checkEggs(hatchEggs((token: string, api = Egg(getApi)) => token + api));
  });

  it("counts no position of a strict function", () => {
    const hatched = strict((token: string, api = Egg(getApi)) => token + api);
    throwsWith(() => checkEggs(hatched), "missing", '"token"');
  });

  it("takes a function's own names for those of `context`, unless given", () => {
    const route = hatchEggs.with({ context: (token: string) => ({ token }) });
    const hatched = route((token, api = Egg(getApi)) => token + api);
    checkEggs(hatched);
    throwsWith(() => checkEggs(hatched, { given: ["c"] }), "missing");
  });

  it("lets a given key replace an egg, unless the function is strict", () => {
    const given = ["api"];
    assertEquals(namesIn(hatchEggs({ api: getApi }, job), { given }), ["job"]);
    throwsWith(
      () => checkEggs(strict({ api: getApi }, job), { given }),
      "missing",
    );
  });
});

describe("a fault that checkEggs finds", () => {
  const FAULTS = {
    missing: [getRepo, ["getRepo", "getApi"]],
    circular: [getHen, ["getHen", "getChick"]],
    invalid: [getBroken, ["getBroken"]],
    depth: [chainOf(1001), undefined],
  } as const;

  const WAYS: Record<string, (provider: Provider) => () => Promise<unknown>> = {
    "an egg": (provider) => hatchEggs({ provider }, job),
    "before": (provider) => hatchEggs.with({ before: [provider] })(job),
    "a signal": (provider) =>
      hatchEggs.with({ signal: provider as never })(job),
    "a lazy egg": (provider) =>
      hatchEggs((load = Egg(provider, { lazy: true })) => load()),
    "a nest": (provider) => jobOn(new Nest().share(provider)),
    "a nest in a nest": (provider) =>
      jobOn(new Nest().share(new Nest().share(provider))),
    "a joined function": (provider) => jobOn(strict({ provider }, job)),
  };

  for (const [code, [provider, end]] of Object.entries(FAULTS)) {
    for (const [way, build] of Object.entries(WAYS)) {
      it(`is the call's: ${code} through ${way}`, async () => {
        const hatched = build(provider as Provider);
        const found = throwsWith(() => checkEggs(hatched), code as never);
        const met = await rejectsWith(hatched, code as never);
        assertEquals(found.path, met.path);
        assertEquals(found.message, met.message);
        if (end) assertEquals(found.path.slice(-end.length), [...end]);
      });
    }
  }

  it("is a bad option of an egg", () => {
    const hatched = hatchEggs((value = Egg(job, { lazy: 1 as never })) =>
      value
    );
    throwsWith(() => checkEggs(hatched), "invalid", "lazy");
  });

  it("is a provider whose parameters cannot be read", () => {
    throwsWith(() => checkEggs(jobOn(getApi.bind(null))), "invalid", "bound");
  });

  it("is an async provider of a sync function", () => {
    const getSlow = async () => await 1;
    const table = { slow: getSlow as Provider };
    const both = [hatchEggs(table, job), hatchEggs.sync(table, job)];
    throwsWith(() => checkEggs(both), "async", "getSlow");
  });

  it("is a perCall egg in a nest", () => {
    const getUser = ({ tx = Egg(job, { perCall: true }) }) => tx;
    checkEggs(jobOn(getUser));
    throwsWith(
      () => checkEggs(jobOn(new Nest().share(getUser))),
      "invalid",
      "perCall",
    );
  });

  it("is a key that the caller has, but the nest does not", () => {
    const inNest = (context: object) => jobOn(new Nest(context).share(getApi));
    checkEggs(inNest({ token: "t" }));
    for (
      const context of [{ region: "eu" }, { region: "eu", token: undefined }]
    ) {
      throwsWith(
        () => checkEggs(inNest(context), { given: ["token"] }),
        "missing",
        "at hand: region.",
      );
    }
  });

  it("is a loop through two nests", async () => {
    const getLeft = (right = Egg(sharedRight)): unknown => right;
    const getRight = (left = Egg(sharedLeft)): unknown => left;
    const sharedLeft: Egg = new Nest().share(getLeft);
    const sharedRight: Egg = new Nest().share(getRight);
    const hatched = jobOn(sharedLeft);
    const found = throwsWith(() => checkEggs(hatched), "circular");
    assertEquals(found.path, (await rejectsWith(hatched, "circular")).path);
  });

  it("is a graph that branches without end", () => {
    const grow =
      (level: number): Provider =>
      (left = Egg(grow(level + 1)), right = Egg(grow(level + 1))) => [
        left,
        right,
      ];
    throwsWith(() => checkEggs(jobOn(grow(0))), "depth");
  });

  it("is not a shared provider that a call and a nest both need", () => {
    const inner = new Nest().share(job);
    const outer = new Nest().share(jobOn(inner));
    assertEquals(checkEggs(hatchEggs({ inner, outer }, job)).nodes.length, 3);
  });

  it("is a strict function's default that a call has shown to be no egg", async () => {
    const hatched = strict(evaluate("(text = t(t)) => text", { t: job }));
    await rejectsWith(hatched, "invalid");
    throwsWith(() => checkEggs(hatched), "invalid", "into the body");
  });

  it("is not a pair of providers that are lazy about each other", async () => {
    const getLeft = (right: unknown = Egg(getRight, { lazy: true })) => right;
    const getRight = (left: unknown = Egg(getLeft, { lazy: true })) => left;
    const both = hatchEggs(
      { getLeft, getRight },
      (all) => (all.getLeft as Provider)(),
    );
    checkEggs([both, jobOn(new Nest().share(both))]);
    await both();
  });

  it("is not a chain of 1,000 providers", () => {
    assertEquals(checkEggs(jobOn(chainOf(1000))).nodes.length, 1001);
  });

  it("comes and goes with an override", () => {
    const hatched = jobOn(getRepo);
    const getFake = () => "fake";
    Egg.override(getApi, getFake, () => checkEggs(hatched));
    {
      using _ = Egg.override(getApi, getFake);
      assertEquals(namesIn(hatched), ["job", "getRepo", "getFake"]);
    }
    throwsWith(() => checkEggs(hatched), "missing");
  });

  it("is not a name that an unseen egg may give", async () => {
    const getLogin = ({ token = Egg(() => "t") }) => token;
    const later = hatchEggs(
      ({ from = getLogin }, login = Egg(from), api = Egg(getApi)) =>
        login + api,
    );
    assertEquals(checkEggs(later).warnings[0].code, "dynamic");
    assertEquals(await later({}), "tt");
  });

  it("is any other fault after an unseen egg", () => {
    const looping = hatchEggs(
      (from: Provider, one = Egg(from), hen = Egg(getHen)) => [one, hen],
    );
    const lacking = strict(
      (from: Provider, one = Egg(from), api = Egg(getApi)) => [one, api],
    );
    const shared = new Nest().share(getApi);
    const nested = hatchEggs((
      from: Provider,
      one = Egg(from),
      api = Egg(shared),
    ) => [one, api]);
    throwsWith(() => checkEggs(nested), "missing");
    throwsWith(() => checkEggs(looping), "circular");
    throwsWith(() => checkEggs(lacking), "missing");
  });
});

describe("several faults", () => {
  it("are one error, with the code and path of the first that a call meets", () => {
    const shared = new Nest().share(getHen);
    const sync = hatchEggs({ shared, repo: getRepo, broken: getBroken }, job);
    const error = throwsWith(
      () => checkEggs({ fine: jobOn(job), sync, report: jobOn(getApi) }),
      "circular",
    );
    assertEquals(error.path, ["Nest", "getHen", "getChick"]);
    assertEquals(error.message.match(/^(Found.*|\w+:| +Path.*)/gm)?.slice(), [
      "Found 4 faults.",
      "sync:",
      "  Path: Nest → getHen → getChick",
      "sync:",
      "  Path: job → getRepo → getApi",
      "sync:",
      "  Path: job → getBroken",
      "report:",
      "  Path: job → getApi",
    ]);
  });

  it("may be two names of one provider", () => {
    const getUrl = ({ host, port }: Record<string, string>) => host + port;
    throwsWith(
      () => checkEggs(jobOn(getUrl)),
      "missing",
      "Found 2",
      '"host"',
      '"port"',
    );
  });
});

describe("a function that is checked after others", () => {
  /** Only the last one has a fault, and it has all of it. */
  function expectLastToFail(
    code: "missing" | "circular" | "depth",
    ...all: object[]
  ) {
    checkEggs(all.slice(0, -1));
    const alone = throwsWith(() => checkEggs(all.at(-1)!), code);
    const together = throwsWith(() => checkEggs(all), code);
    assertEquals(together.message, alone.message);
  }

  const withToken = (top: unknown) =>
    hatchEggs(({ token = "", value = Egg(top as Provider) }) => [token, value]);

  it("lacks a key that they had", () => {
    expectLastToFail("missing", withToken(getRepo), jobOn(getRepo));
  });

  it("lacks a key that their lazy egg had", () => {
    const getLoader = (load = Egg(getApi, { lazy: true })) => load;
    expectLastToFail("missing", withToken(getLoader), jobOn(getLoader));
  });

  it("lacks a key that only its own keys make necessary", () => {
    const getAuth = ({ token, user } = { token: "", user: "" }) => token + user;
    expectLastToFail("missing", jobOn(getAuth), withToken(getAuth));
  });

  it("lacks a name that another branch gave them", () => {
    const getLogin = ({ token = Egg(job) }) => token;
    const both = hatchEggs({ login: getLogin, repo: getRepo }, job);
    expectLastToFail("missing", both, jobOn(getRepo));
  });

  it("is strict where they were not", () => {
    const getClient = (token = Egg(job), api = Egg(getApi)) => [token, api];
    const guarded = strict({ client: getClient }, job);
    expectLastToFail("missing", jobOn(getClient), guarded);
    expectLastToFail("missing", jobOn(getClient), jobOn(guarded));
  });

  it("is strict, and lacks a key that a position of that name does not give", () => {
    const getClient = (token = Egg(job), api = Egg(getApi)) => [token, api];
    const keyed = strict({ token: job as Provider, getClient }, job);
    expectLastToFail("missing", keyed, strict({ getClient }, job));
  });

  it("has a default that a name from a bundler puts in doubt", () => {
    const PAIRS = [
      ["(db2 = Egg(t)) => 0", "({ db = 0 }) => 0"],
      ["({ db = Egg(t) }) => 0", "(db2 = 0) => 0"],
    ];
    for (const pair of PAIRS) {
      const [giver, taker] = pair.map((source) => evaluate(source, { t: job }));
      const both = hatchEggs({ giver, taker }, job);
      expectLastToFail("missing", jobOn(giver), jobOn(taker), both);
    }
  });

  it("has a default that a minified position puts in doubt", () => {
    const getRegion = ({ region = "eu" }) => region;
    const scope = { e: { Egg }, t: job, r: getRegion };
    const minified = evaluate("(n=e.Egg(t),o=e.Egg(r))=>o", scope);
    const cached = hatchEggs({ getRegion, minified }, job);
    expectLastToFail("missing", cached, jobOn(minified));
  });

  it("reaches their providers from further up", () => {
    const lower = chainOf(600);
    expectLastToFail("depth", jobOn(lower), jobOn(chainOf(402, lower)));
  });

  it("comes to an override from the other side", () => {
    const getOriginal = () => 0;
    const getBetween = (value = Egg(getOriginal)) => value;
    using _ = Egg.override(getOriginal, (value = Egg(getBetween)) => value);
    expectLastToFail("circular", jobOn(getOriginal), jobOn(getBetween));
  });

  it("finds a name in a branch that they had first", () => {
    const getLogin = ({ token = Egg(job) }) => token;
    const both = hatchEggs({ login: getLogin, repo: getRepo }, job);
    assert(namesIn([jobOn(getLogin), both]).includes("getApi"));
  });

  it("does not compile again what they have", () => {
    let looks = 0;
    const counted = {
      get hatch() {
        looks++;
        return job;
      },
    };
    const top = chainOf(3, jobOn(counted));
    const looksAt = (count: number) => {
      looks = 0;
      checkEggs(Array.from({ length: count }, () => strict({ top }, job)));
      return looks;
    };
    assertEquals(looksAt(20), looksAt(2));
  });
});

describe("a check runs no provider and no body", () => {
  const log: string[] = [];
  const ran = (name: string) => log.push(name);
  const getDb = () => ran("getDb");
  const { Egg: inject } = { Egg };
  const compile = (source: string) =>
    evaluate(source, { e: Egg, t: getDb, r: ran });

  class Plain {
    constructor(db = Egg(getDb)) {
      ran(`Plain ${db}`);
    }
  }
  class Derived extends Plain {
    field = ran("a derived field");
    constructor(db = Egg(getDb)) {
      super(db);
    }
  }
  const WithField = compile(
    'class { field = r("a field"); constructor(db = Egg(t)) {} }',
  );

  const SEEN: Record<string, unknown> = {
    "a function": (db = Egg(getDb)) => ran(`${db}`),
    "an async function": async (db = Egg(getDb)) => await ran(`${db}`),
    "a generator": function* (db = Egg(getDb)) {
      yield ran(`${db}`);
    },
    "a class": Plain,
    "a derived class with a field": Derived,
    "an object's member": Object.assign(
      compile("{ hatch(db = Egg(this.source)) { r(db) } }"),
      { source: getDb },
    ),
    "an egg between plain defaults": (
      { before = ran("before"), db = Egg(getDb), after = ran("after") },
    ) => [before, db, after],
    "an egg after one that throws": compile(
      "(one = Egg(absent), db = Egg(t)) => r()",
    ),
    "an egg that is destructured": compile("({ length } = Egg(t)) => r()"),
  };
  const UNSEEN: Record<string, unknown> = {
    "a class with a field": WithField,
    "a class that inherits a field": class
      extends (WithField as unknown as typeof Plain) {},
    "a minified function": compile("(n=e(t))=>r(n)"),
    "minified keys": compile("async({db:n=e(t),api:o=e(t)})=>r(n)"),
    "an alias": (db = inject(getDb)) => ran(`${db}`),
    "a default that is no egg": compile("(text = r(t)) => r(text)"),
    "a provider that is called by mistake": compile("(db = Egg(t())) => r(db)"),
    "an egg that reads a parameter": compile(
      "({ id = 1 }, db = Egg(r(id))) => r(db)",
    ),
    "a member that is not set yet": compile(
      "{ hatch(db = Egg(this.source)) { r(db) } }",
    ),
  };

  for (const [name, provider] of Object.entries(SEEN)) {
    it(`and sees through ${name}`, () => {
      assert(namesIn(jobOn(provider)).includes("getDb"));
      assertEquals(log.splice(0), []);
    });
  }

  for (const [name, provider] of Object.entries(UNSEEN)) {
    it(`and warns of ${name}`, () => {
      const { warnings: [warning], nodes } = checkEggs(jobOn(provider));
      assertEquals([warning.code, nodes.length], ["dynamic", 2]);
      assertStringIncludes(warning.message, "not checked");
      assertEquals(log.splice(0), []);
    });
  }

  it("nor `context`, a guard, a signal, a tracer or a nest's provider", () => {
    const route = hatchEggs.with({
      context: () => ({ id: ran("context") }),
      before: [getDb],
      signal: () => AbortSignal.abort(ran("signal")),
      tracer: { startActiveSpan: () => ran("tracer") as never },
    });
    checkEggs(route({ db: new Nest().share(getDb) }, () => ran("body")));
    assertEquals(log.splice(0), []);
  });

  it("and a later call follows a variable that has changed since", async () => {
    let source = () => "old";
    const read = hatchEggs((text = Egg(source)) => text);
    checkEggs(read);
    source = () => "new";
    assertEquals(await read(), "new");
  });
});

describe("the warnings about several routes", () => {
  const route = hatchEggs.with({ context: (c: string) => ({ c }) });
  const authOf = (c: string) => () => ({ user: c });

  it("name each by its key, and a pattern by its keys", () => {
    const create = () => route((c, { user } = Egg(authOf(c))) => user);
    const { warnings } = checkEggs({ show: create(), edit: create() });
    assertEquals(warnings.map(({ path }) => path), [["show"], ["edit"]]);
    assertEquals(warnings.map(({ message }) => message.split(" cannot")[0]), [
      '"{ user }" of show',
      '"{ user }" of edit',
    ]);
  });

  it("say nothing twice", () => {
    const create = () => route((c, { user } = Egg(authOf(c))) => user);
    assertEquals(checkEggs([create(), create()]).warnings.length, 1);
  });

  it("are one if minifying is the cause of all", () => {
    const scope = { e: Egg, t: () => "db", n: () => "user" };
    const create = () => route(compiled("(c,r=e(t),o=e(n))=>r", scope));
    const { warnings } = checkEggs({ show: create(), edit: create() });
    assertEquals(warnings.map(({ code }) => code), ["dynamic"]);
    assertEquals(warnings[0].message.includes("minified"), true);
  });
});

// A minifier or an `import as` leaves no `Egg` in the source to go by.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spy } from "@std/testing/mock";
import { Egg as Depends, Egg as g, Egg as inject, hatchEggs } from "@egg/egg";
import * as lib from "@egg/egg";
import { recorder, rejectsWith, thrice } from "../support/helpers.ts";

const getDb = async () => await "db";
const getApi = ({ db }: { db: string }) => `api on ${db}`;
const f = (value: string) => value.toUpperCase();
const word = "plain";

describe("Egg under another name", () => {
  it("works through a namespace and behind a coverage counter", () => {
    let count = 0;
    const fn = hatchEggs((
      db = (count++, lib.Egg(getDb)),
      api = lib["Egg"](getApi),
    ) => [db, api]);
    return thrice(async () => assertEquals(await fn(), ["db", "api on db"]));
  });

  it("keeps positional names", () => {
    const fn = hatchEggs((
      text = f(word),
      db = Depends(getDb),
      api = Depends(getApi),
    ) => [text, db, api]);
    return thrice(async () => {
      assertEquals(await fn(), ["PLAIN", "db", "api on db"]);
      assertEquals(await fn("x", "fake"), ["x", "fake", "api on fake"]);
    });
  });

  it("works in every kind of function", () => {
    class Parent {
      db: string;
      constructor(db = g(getDb)) {
        this.db = db;
      }
    }
    const providers = {
      plain: (db = g(getDb)) => db,
      // deno-lint-ignore require-await
      promising: async (db = g(getDb)) => db,
      awaiting: async (db = g(getDb)) => await db,
      *yielding(db = g(getDb)) {
        yield db;
      },
      async *streaming(db = g(getDb)) {
        yield await db;
      },
      method: { hatch: (db = g(getDb)) => db },
      spied: spy((db = g(getDb)) => db),
      inherited: (child = g(class extends Parent {})) => child.db,
    };
    const fn = hatchEggs(providers, (all) => Object.values(all));
    return thrice(async () => assertEquals(await fn(), Array(8).fill("db")));
  });

  it("finds which key an egg belongs to", () => {
    const fn = hatchEggs((
      { now = f(word), db = g(() => "db"), later = f(word), api = g(getApi) },
    ) => [now, db, later, api]);
    return thrice(async () =>
      assertEquals(await fn(), ["PLAIN", "db", "PLAIN", "api on db"])
    );
  });

  it("gives right values when positions cannot be told apart", () => {
    const fn = hatchEggs((
      a = f(word),
      b = g(() => 1),
      c = f(word),
      d = g(() => 2),
      e = f(word),
    ) => [a, b, c, d, e]);
    return thrice(async () => {
      assertEquals(await fn(), ["PLAIN", 1, "PLAIN", 2, "PLAIN"]);
      assertEquals(await fn("a", 7), ["a", 7, "PLAIN", 2, "PLAIN"]);
    });
  });

  it("lets a name displace a plain default but not an egg", () => {
    const provider = ({ text = f(word), db = g(getDb) }) => [text, db];
    const fn = hatchEggs({ provider }, ({ provider }) => provider);
    return thrice(async () =>
      assertEquals(await fn({ text: "given", db: "given" }), ["given", "db"])
    );
  });

  it("does so for an alias that it has not seen", async () => {
    const [use, dep, useEgg, myDepends, myInject] = [g, g, g, g, g];
    const providers = [
      ({ db = inject(getDb) }) => db,
      ({ db = use(getDb) }) => db,
      ({ db = dep(getDb) }) => db,
      ({ db = useEgg(getDb) }) => db,
      ({ db = myDepends(getDb) }) => db,
      ({ db = myInject(getDb) }) => db,
    ];
    for (const provider of providers) {
      const fn = hatchEggs({ provider }, ({ provider }) => provider);
      assertEquals(await fn({ db: "given" }), "db");
    }
  });

  it("refuses, every time, a default that it cannot tell from an egg", () => {
    const provider = ({ text = f(word) }) => text;
    const fn = hatchEggs({ provider }, ({ provider }) => provider);
    return thrice(() =>
      rejectsWith(() => fn({ text: "given" }), "invalid", '"text"')
    );
  });

  it("refuses a default when a minified name may have been meant for it", () => {
    const optional = ({ db = "none" }) => db;
    const byEgg = hatchEggs((e = g(getDb), t = g(optional)) => e + t);
    const byArgument = hatchEggs((e: string, t = g(optional)) => e + t);
    const besideKeys = hatchEggs((e: string, { t = g(optional) }) => e + t);
    const twoLetters = hatchEggs((Xe: string, t = g((Xe: string) => Xe)) =>
      Xe + t
    );
    return thrice(async () => {
      await rejectsWith(byEgg, "missing", "minified");
      await rejectsWith(() => byArgument("db"), "missing", "minified");
      await rejectsWith(() => besideKeys("db"), "missing", "minified");
      await rejectsWith(() => twoLetters("db"), "missing", "minified");
    });
  });

  it("judges a provider's short position by its dependants", async () => {
    const provider = (e = "public") => e;
    const n = lib;
    const minified = [
      hatchEggs(({ schema = g(provider) }) => schema),
      hatchEggs(({ schema = n.Egg(provider) }) => schema),
      hatchEggs({ schema: provider }, ({ schema: e }) => e),
      hatchEggs({ schema: provider }, (e) => f(e.schema)),
    ];
    const context = { tenant: "acme" } as never;
    for (const fn of minified) {
      await rejectsWith(() => fn(context), "missing", "minified");
    }
    const written = hatchEggs(({ schema = lib.Egg(provider) }) => schema);
    assertEquals(await written(context), "public");
    const terse = hatchEggs({ schema: provider }, (c) => c.schema.trim());
    assertEquals(await terse(context), "public");
  });

  it("leaves a default in place beside another provider's minified egg", () => {
    const getUsers = (e = g(getDb)) => e;
    const getPage = ({ size = 20 }) => size;
    const fn = hatchEggs({ getUsers, getPage }, ({ getPage }) => getPage);
    return thrice(async () => assertEquals(await fn(), 20));
  });

  it("does not replay a body whose defaults were no eggs", () => {
    const { log, expect } = recorder();
    const helper = (db = g(getDb)) => db;
    const fns = [
      hatchEggs((_text = f(word)) => log.push("body") + helper()),
      hatchEggs(({ _text = f(word) }) => log.push("body") + helper()),
      hatchEggs((_db = g(getDb), _text = f(word)) =>
        log.push("body") + helper()
      ),
    ];
    return thrice(async () => {
      for (const fn of fns) {
        await rejectsWith(fn, "unhatched");
        expect("body");
      }
    });
  });

  it("does not replay a body that calls Egg itself", () => {
    const { log, expect } = recorder();
    // Each alias is new, so that only the argument can give it away.
    const [ask, fetchIn, need] = [g, g, g];
    const declared = new g(() => "db");
    const fns = [
      hatchEggs((_text = f(word)) => log.push("body") + ask(getDb)),
      hatchEggs(({ _text = f(word) }) => log.push("body") + fetchIn(() => 1)),
      hatchEggs(async (_text = f(word)) => {
        if (log.push("body") && need(getDb)) await 0;
      }),
      hatchEggs((_db = Depends(getDb), _text = f(word)) =>
        log.push("body") + Depends(declared)
      ),
      hatchEggs((_text = f(word), _db = g(declared)) =>
        log.push("body") + g(getDb)
      ),
    ];
    return thrice(async () => {
      for (const fn of fns) {
        await rejectsWith(fn, "unhatched");
        expect("body");
      }
    });
  });

  it("does not replay a body that calls a known alias, a member or in an if", async () => {
    const { log, expect } = recorder();
    const [k, known, check] = [g, g, g];
    const tools = { summon: g };
    const declared = new g(() => "db");
    await hatchEggs((db = k(getDb)) => db)();
    await hatchEggs((db = known(getDb)) => db)();
    const fns = [
      hatchEggs((_text = f(word)) => log.push("body") + k(declared)),
      hatchEggs((_text = f(word)) => log.push("body") + known(declared)),
      hatchEggs((_text = f(word)) => log.push("body") + tools.summon(getDb)),
      hatchEggs((_text = f(word)) => {
        log.push("body");
        if (check(getDb)) {
          log.push("checked");
        }
      }),
    ];
    for (const fn of fns) {
      await rejectsWith(fn, "unhatched");
      expect("body");
    }
  });

  it("accepts a body whose calls only resemble the egg's", async () => {
    const [j, first, second, third] = [g, g, g, g];
    const p = () => "db";
    const [shortly, fully] = [new g(p), new g(getDb)];
    const drop = (_value: unknown) => "";
    await hatchEggs((db = j(getDb)) => db)();
    // There, j is some other function.
    const elsewhere = await import(
      `data:text/javascript,${
        encodeURIComponent(
          "export default (fourth, egg, j) => (db = fourth(egg)) => db + j(db)",
        )
      }`
    );
    const fns = [
      hatchEggs((db = first(shortly)) => db + drop(p)),
      hatchEggs((db = second(p)) => {
        const j = drop;
        return db + j(db);
      }),
      hatchEggs(({ db = third(fully), end = "" }) => db + drop(getDb) + end),
      hatchEggs(elsewhere.default(g, fully, drop) as () => string),
    ];
    for (const fn of fns) assertEquals(await fn(), "db");
  });

  it("evaluates a generator's plain default once if no name contests it", async () => {
    const { log } = recorder();
    const note = (text: string) => log.push(text);
    function* counted(count = note(word)) {
      yield count;
    }
    assertEquals(await hatchEggs({ counted }, ({ counted }) => counted)(), 1);
  });

  it("does not replay a body that hides the mistake", () => {
    const { log, expect } = recorder();
    const helper = async (db = g(getDb)) => await db;
    const secret = { provider: () => 1, lookUp: g };
    const fns = [
      hatchEggs((_text = f(word)) => {
        log.push("body");
        try {
          secret.lookUp(secret.provider);
        } catch { /* swallowed */ }
      }),
      // deno-lint-ignore require-await
      hatchEggs(async (_text = f(word)) => [log.push("body"), helper()][1]),
    ];
    return thrice(async () => {
      for (const fn of fns) {
        await rejectsWith(fn, "unhatched");
        expect("body");
      }
    });
  });

  it("does not replay a body when stack traces are off", async () => {
    const { log, expect } = recorder();
    const helper = (db = g(getDb)) => db;
    const fn = hatchEggs((_text = f(word)) => log.push("body") + helper());
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      await rejectsWith(fn, "unhatched");
      assertEquals(Error.stackTraceLimit, 0);
    } finally {
      Error.stackTraceLimit = limit;
    }
    expect("body");
  });

  it("accepts a body that only mentions the provider", () => {
    const [take, draw] = [g, g];
    const declared = new g(getDb);
    const nameOf = (provider: { name: string }) => provider.name;
    const fns = [
      hatchEggs((db = take(getDb)) => db + nameOf(getDb)),
      hatchEggs((db = draw(declared)) => {
        const inner = hatchEggs((other = draw(getDb)) => other);
        return inner().then(() => db + `${new draw(getDb)}`.slice(4, -1));
      }),
    ];
    return thrice(async () => {
      for (const fn of fns) assertEquals(await fn(), "dbgetDb");
    });
  });

  it("tries a generator's default before a name displaces it", () => {
    const want = g;
    function* hatched({ db = want(getDb) }) {
      yield db;
    }
    function* plain({ text = f(word) }) {
      yield text;
    }
    const fn = hatchEggs({ hatched, plain }, (all) => all.hatched + all.plain);
    return thrice(async () =>
      assertEquals(await fn({ db: "given", text: "!" }), "db!")
    );
  });

  it("does not hold on to a guess that a default is no egg", async () => {
    const obtain = g;
    const provider = ({ db = obtain(getDb) }) => db;
    const fn = hatchEggs({ provider }, ({ provider }) => provider);
    await fn({ db: "given" });
    assertEquals(await fn(), "db");
    assertEquals(await fn({ db: "given" }), "db");
  });

  it("refuses a default that calls some other Egg", async () => {
    const other = { Egg: (value: unknown) => value };
    await rejectsWith(
      hatchEggs((value = other.Egg(getDb)) => value),
      "invalid",
      "Rename",
    );
  });
});

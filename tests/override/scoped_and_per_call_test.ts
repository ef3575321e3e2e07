import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  failsWith,
  failureOf,
  gate,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  rejectsWith,
  thrice,
  tick,
} from "../support/helpers.ts";

const getDb = () => "real";
const getRepo = (db = Egg(getDb)) => db;
const withDb = <T>(name: string, work: () => T) =>
  Egg.override(getDb, Egg.value(name), work);

describe("a scoped override", () => {
  inAllModes("holds inside its function, at any depth", (hatch) => {
    const forms = [
      hatch((db = Egg(getRepo)) => db),
      hatch(({ db = Egg(getDb) }) => db),
      hatch.with({ strict: true })({ getRepo }, ({ getRepo }) => getRepo),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await withDb("fake", fn), "fake");
        assertEquals(
          await withDb("late", () => tick().then(() => fn())),
          "late",
        );
        assertEquals(await fn(), "real");
      }
    });
  });

  it("gives its function's result or error as it is", async () => {
    const boom = new Error("boom");
    assertEquals(withDb("fake", () => 1), 1);
    const error = await failureOf(() => withDb("fake", () => raise(boom)));
    assertStrictEquals(error, boom);
    assertEquals(await hatchEggs(getRepo)(), "real");
  });

  inAsyncModes("never crosses with a concurrent one", (hatch) => {
    const wait = () => tick();
    const later = new Egg(getRepo, { lazy: true });
    const fn = hatch({ wait, later }, ({ later }) => later());
    return thrice(async () => {
      const calls = [withDb("a", fn), fn(), withDb("b", fn)];
      assertEquals(await Promise.all(calls), ["a", "real", "b"]);
    });
  });

  inAllModes("nests, and wins over the process's", async (hatch) => {
    const getUser = () => "user";
    const fn = hatch((db = Egg(getDb), user = Egg(getUser)) => `${db} ${user}`);
    await withDb("outer", async () => {
      assertEquals(await withDb("inner", fn), "inner user");
      assertEquals(await Egg.override(getUser, () => "ada", fn), "outer ada");
      {
        using _db = Egg.override(getDb, () => "process");
        using _user = Egg.override(getUser, () => "everyone");
        assertEquals(await fn(), "outer everyone");
      }
      assertEquals(await fn(), "outer user");
    });
  });

  inAllModes("gives a replacement the original", async (hatch) => {
    const spy = (db = Egg(getDb)) => `spied ${db}`;
    assertEquals(await Egg.override(getDb, spy, hatch(getRepo)), "spied real");
  });

  inAsyncModes("belongs to the call, wherever it goes on", async (hatch) => {
    const { open, opened } = gate();
    const lazy = new Egg(getRepo, { lazy: true });
    let openDb!: () => Promise<string>;
    const fn = hatch({ lazy }, ({ lazy }) => {
      openDb = lazy;
      return opened;
    });
    const call = withDb("starter", fn);
    await tick();
    assertEquals(await withDb("other", openDb), "starter");
    open();
    await call;
  });

  it("holds for a generator that was made inside", async () => {
    const rows = hatchEggs(function* (db = Egg(getDb)) {
      yield db;
    });
    const seen = await withDb("fake", async () => {
      for await (const row of rows()) return row;
    });
    assertEquals(seen, "fake");
  });

  it("keeps each of many scopes to itself", async () => {
    const fn = hatchEggs((_wait = Egg(tick), db = Egg(getRepo)) => db);
    const names = Array.from({ length: 50 }, (_, at) => `db ${at}`);
    const calls = names.map((name) => withDb(name, fn));
    assertEquals(await Promise.all(calls), names);
  });

  it("refuses a third argument that is no function", async () => {
    await failsWith(() => withDb("fake", undefined as never), "invalid");
    assertEquals(await hatchEggs(getRepo)(), "real");
  });
});

describe("a scoped override and a nest", () => {
  inAsyncModes("refuses what depends on it, built or not", async (hatch) => {
    await using nest = new Nest();
    await using outer = new Nest();
    const direct = nest.share(getDb);
    const shared = nest.share(getRepo);
    const twice = outer.share((repo = Egg(shared)) => repo);
    const pick = () => getRepo;
    const asked = nest.share((repo = Egg(pick())) => repo);
    for (const provider of [twice, asked, shared, direct]) {
      const fn = hatch({ provider }, ({ provider }) => provider);
      await thrice(async () => {
        await rejectsWith(
          () => withDb("fake", fn),
          "invalid",
          "getDb",
          "share",
        );
        assertEquals(await fn(), "real");
      });
    }
  });

  it("refuses nest.hatch in the same way", async () => {
    await using nest = new Nest();
    await thrice(async () => {
      const hatch = () => nest.hatch(getRepo);
      await rejectsWith(() => withDb("fake", hatch), "invalid", "getDb");
      assertEquals(await hatch(), "real");
    });
  });

  inAsyncModes(
    "fails only the scoped one of two racing calls",
    async (hatch) => {
      for (const isScopedFirst of [true, false]) {
        await using nest = new Nest();
        const slow = nest.share((_wait = Egg(tick), db = Egg(getDb)) => db);
        const fn = hatch({ slow }, ({ slow }) => slow);
        const scoped = () => rejectsWith(() => withDb("fake", fn), "invalid");
        const plain = async () => assertEquals(await fn(), "real");
        await Promise.all(
          isScopedFirst ? [scoped(), plain()] : [plain(), scoped()],
        );
      }
    },
  );

  inAsyncModes("refuses it through a lazy egg", async (hatch) => {
    await using nest = new Nest();
    const repo = nest.share(getRepo);
    const service = nest.share((built = Egg(repo)) => built);
    await nest.hatch(repo);
    const fn = hatch((open = Egg(service, { lazy: true })) => open());
    await thrice(async () => {
      await rejectsWith(() => withDb("fake", fn), "invalid", "getDb");
      assertEquals(await fn(), "real");
    });
  });

  it("refuses a service over a shared provider that it replaces", async () => {
    await using nest = new Nest();
    const pool = nest.share(getDb);
    const service = nest.share((db = Egg(pool)) => db);
    const fn = hatchEggs({ service }, ({ service }) => service);
    await thrice(async () => {
      await rejectsWith(() => Egg.override(pool, () => "fake", fn), "invalid");
      assertEquals(await fn(), "real");
    });
  });

  inAsyncModes("replaces the shared provider itself", async (hatch) => {
    await using nest = new Nest();
    const shared = nest.share(getRepo);
    const unrelated = nest.share(() => "pool");
    const fn = hatch({ shared, unrelated }, (all) => all);
    const replace = () => Egg.override(shared, Egg.value("fake"), fn);
    await thrice(async () => {
      const all = await withDb("fake", replace);
      assertEquals(all, { shared: "fake", unrelated: "pool" });
      assertEquals((await fn()).shared, "real");
    });
  });

  it("does not leak into a call that a nest's provider makes", async () => {
    await using nest = new Nest();
    const read = hatchEggs(getRepo);
    const shared = nest.share(() => read());
    const fn = hatchEggs({ shared }, ({ shared }) => shared);
    await withDb("fake", fn);
    assertEquals(await fn(), "real");
  });

  it("does not leak into a nest's lazy egg", async () => {
    await using nest = new Nest();
    const shared = nest.share((db = Egg(getDb, { lazy: true })) => ({ db }));
    const fn = hatchEggs({ shared }, ({ shared }) => shared.db());
    await withDb("fake", fn).catch(() => {});
    assertEquals(await fn(), "real");
  });
});

describe("perCall", () => {
  inAllModes("is an ordinary egg in a call", (hatch) => {
    const { syncResource, expect } = recorder();
    const openTx = syncResource("tx");
    const tx = new Egg(openTx, { perCall: true });
    const fn = hatch({ tx, openTx }, ({ tx }) => tx);
    return thrice(async () => {
      assertEquals(await fn(), "tx");
      expect("open tx", "commit tx");
    });
  });

  inAsyncModes("is refused in a nest, with the path", async (hatch) => {
    const { step, expect } = recorder();
    const begin = step("tx");
    const openTx = () => begin();
    const Tx = new Egg(openTx, { perCall: true });
    const getRows = (tx = Egg(Tx)) => tx;
    const getService = (rows = Egg(getRows)) => rows;
    await using nest = new Nest();
    const fn = hatch({ service: nest.share(getService) }, () => {});
    await thrice(async () => {
      const { path } = await rejectsWith(fn, "invalid", "perCall");
      assertEquals(path.slice(-3), ["getService", "getRows", "openTx"]);
    });
    const others = [
      Tx,
      new Egg(Tx, { useCache: false }),
      (tx = Egg(openTx, { perCall: true })) => tx,
      (tx = Egg(Tx, { lazy: true })) => tx(),
      hatch({ Tx }, () => {}),
      hatch.with({ before: [Tx] })(() => {}),
    ];
    for (const provider of others) {
      await failsWith(() => nest.hatch(provider as () => unknown), "invalid");
    }
    expect();
  });

  it("is refused in a nest that holds its provider, or a mock", async () => {
    const PerCall = new Egg(getDb, { perCall: true });
    await using nest = new Nest();
    await nest.hatch(getDb);
    await failsWith(() => nest.hatch(PerCall), "invalid", "perCall");
    await failsWith(() => nest.hatch((db = Egg(PerCall)) => db), "invalid");
    using _ = Egg.override(getDb, () => "fake");
    await failsWith(() => nest.hatch((db = Egg(PerCall)) => db), "invalid");
  });
});

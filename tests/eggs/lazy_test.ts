import { AsyncLocalStorage } from "node:async_hooks";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  errorsIn,
  failsWith,
  failureOf,
  gate,
  inAsyncModes,
  raise,
  recorder,
  rejectsWith,
  send,
  thrice,
  tick,
} from "../support/helpers.ts";

const LAZY = { lazy: true } as const;
const boom = new Error("boom");

/** Turns a hang into a failure of this test alone. */
function unlessStuck<T>(call: Promise<T>) {
  let timer: ReturnType<typeof setTimeout>;
  const stuck = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, 2000, new Error("The call never settled"));
  });
  return Promise.race([call, stuck]).finally(() => clearTimeout(timer));
}

describe("a circle through a name and a lazy egg", () => {
  // The attempt meets the call's node before it takes the name, or after.
  for (const [first, second] of [[0, 5], [5, 0]]) {
    it(`is an error in a concurrent call, after ${first} and ${second} ms`, async () => {
      const getSlow = () => tick(second);
      const getOne = () => 1;
      const getReport = (
        slow = Egg(getSlow),
        _waits = Egg([getOne, slow][0] as typeof getOne),
        { user }: { user: unknown },
        _waitsAgain = Egg(() => user),
      ) => user;
      async function getUser(
        warmUp = Egg(getOne, { lazy: true }),
        report: () => Promise<unknown> = Egg(getReport, { lazy: true }),
      ) {
        warmUp();
        await tick(first);
        return report();
      }
      const hatch = hatchEggs.with({ concurrent: true });
      const fn = hatch({ user: getUser, report: getReport }, () => {});
      await rejectsWith(() => fn({} as never), "circular");
    });
  }
});

describe("a lazy egg in a strict call", () => {
  it("shares a provider whose own lazy egg has eggs but takes no name", () => {
    const { step, expect } = recorder();
    const getConfig = () => "config";
    const getDb = (config = Egg(getConfig)) => config;
    const note = step("session");
    const getSession = (_db = Egg(getDb, { lazy: true })) => note();
    const fn = hatchEggs.with({ strict: true })(
      { first: getSession, again: new Egg(getSession, { lazy: true }) },
      ({ again }) => again(),
    );
    return thrice(async () => {
      await fn();
      expect("session");
    });
  });
});

describe("a lazy egg inside one that fails", () => {
  it("is awaited even if a finished one in between left it opening", async () => {
    const { resource, expect, log } = recorder();
    const getDb = resource("db");
    const getRepo = (_db = Egg(getDb)) => tick().then(resource("repo"));
    const warmUp = (_db = Egg(getDb), repo = Egg(getRepo, { lazy: true })) =>
      void repo();
    const logIn = (warm = Egg(warmUp, { lazy: true })) =>
      warm().then(() => Promise.reject(new Error("bad token")));
    await hatchEggs((login = Egg(logIn, { lazy: true })) =>
      login().catch(() => log.push("caught"))
    )();
    expect("open db", "open repo", "rollback repo", "rollback db", "caught");
  });

  it("is awaited if it is still opening, and closed before its inputs", async () => {
    const { resource, expect, log } = recorder();
    const getDb = resource("db");
    const getRepo = ({ db: _ }: { db: string }) =>
      tick().then(resource("repo"));
    const logIn = (
      { db: _ = Egg(getDb), repo = Egg(getRepo, { lazy: true }) },
    ) => Promise.all([repo(), Promise.reject(new Error("bad token"))]);
    await hatchEggs((login = Egg(logIn, { lazy: true })) =>
      login().catch(() => log.push("caught"))
    )();
    expect("open db", "open repo", "rollback repo", "rollback db", "caught");
  });
});

describe("lazy: opening", () => {
  inAsyncModes("opens only when it is called, in each form", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const db = new Egg(getDb, LAZY);
    class Service {
      @hatch
      async find(miss: boolean, open = Egg(db)) {
        return miss && await open();
      }
    }
    const table = hatch({ db }, (all) => Object(all).miss && all.db());
    const keyed = hatch(({ miss = false, open = Egg(db) }) => miss && open());
    const rows = hatch(async function* (miss: boolean, open = Egg(db)) {
      yield miss && await open();
    });
    const forms: ((miss: boolean) => Promise<unknown>)[] = [
      hatch((miss: boolean, open = Egg(getDb, LAZY)) => miss && open()),
      hatch((miss: boolean, open = Egg(resource("db"), LAZY)) =>
        miss && open()
      ),
      (miss) => keyed({ miss }),
      (miss) => send(table, { miss }),
      (miss) => new Service().find(miss),
      async (miss) => {
        for await (const row of rows(miss)) return row;
      },
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await fn(false), false);
        expect();
        assertEquals(await fn(true), "db");
        expect("open db", "commit db");
      }
    });
  });

  inAsyncModes("shares one run with racing calls and eager eggs", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const db = new Egg(getDb, LAZY);
    const repo = new Egg((open = Egg(getDb)) => open, LAZY);
    const early = (open = Egg(db)) => ({ racing: open() });
    const awaits = (open = Egg(db)) => open();
    const forms = [
      hatch({ db }, ({ db }) => Promise.all([db(), db()])),
      hatch({ db, repo }, ({ db, repo }) => Promise.all([repo(), db()])),
      hatch({ db, getDb }, async ({ db, getDb }) => [await db(), getDb]),
      hatch({ getDb, repo }, async (all) => [await all.repo(), all.getDb]),
      hatch(
        { early, getDb },
        async (all) => [await all.early.racing, all.getDb],
      ),
      hatch({ awaits, getDb }, (all) => [all.awaits, all.getDb]),
      hatch({ getDb, awaits }, (all) => [all.awaits, all.getDb]),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await fn(), ["db", "db"]);
        expect("open db", "commit db");
      }
    });
  });

  inAsyncModes("runs once per egg without the cache", (hatch) => {
    const { step, expect } = recorder();
    const db = step("db");
    const own = new Egg(db, { lazy: true, useCache: false });
    const fn = hatch({ db, a: own, b: own }, async ({ a, b }) => {
      await Promise.all([a(), a(), b()]);
      await a();
    });
    return thrice(async () => {
      await fn();
      expect("db", "db", "db");
    });
  });

  inAsyncModes("may hold lazy eggs of its own", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    async function* getRepo(db = Egg(getDb, LAZY)) {
      yield* resource(`repo of ${await db()}`)();
    }
    const getService = (repo = Egg(getRepo, LAZY)) => ({ repo });
    const fn = hatch(async (service = Egg(getService, LAZY)) => {
      return await (await service()).repo();
    });
    return thrice(async () => {
      assertEquals(await fn(), "repo of db");
      expect("open db", "open repo of db", "commit repo of db", "commit db");
    });
  });

  inAsyncModes("sees the names that an eager egg would", (hatch) => {
    const read = ({ id = 0, early = "none", late = "none" }) => {
      return [id, early, late];
    };
    const table = {
      early: () => "early",
      seen: new Egg(read, LAZY),
      late: () => "late",
    };
    const forms = [false, true].map((strict) =>
      hatch.with({ strict })(table, ({ seen }) => seen())
    );
    return thrice(async () => {
      for (const fn of forms) {
        const results = await Promise.all([1, 2].map((id) => send(fn, { id })));
        assertEquals(results, [[1, "early", "none"], [2, "early", "none"]]);
        assertEquals(await fn(), [0, "early", "none"]);
      }
    });
  });

  inAsyncModes("checks each role under strict", (hatch) => {
    const check = new Egg(({ role = "" }) => role, LAZY);
    const [editor, owner] = ["editor", "owner"].map((role) =>
      hatch({ role: Egg.value(role), check }, ({ check }) => check())
    );
    const fn = hatch.with({ strict: true })({ editor, owner }, (all) => all);
    return thrice(async () => {
      assertEquals(await fn(), { editor: "editor", owner: "owner" });
    });
  });

  inAsyncModes("follows a variable that is reassigned", async (hatch) => {
    let getName = () => "first";
    const nested = (name = Egg(getName)) => name;
    const forms = [
      hatch((name = Egg(getName, LAZY)) => name()),
      hatch((name = Egg(nested, LAZY)) => name()),
      hatch((_wait = Egg(tick), name = Egg(nested)) => name),
    ];
    for (const expected of ["first", "second", "third"]) {
      getName = () => expected;
      for (const fn of forms) {
        await thrice(async () => assertEquals(await fn(), expected));
      }
    }
  });

  inAsyncModes(
    "follows a reassigned variable while a lazy egg opens",
    async (hatch) => {
      const { resource, log } = recorder();
      let getName = resource("first");
      const slow = new Egg(() => tick().then(() => "slow"), LAZY);
      const early = (open = Egg(slow)) => ({ racing: open() });
      const nested = (name = Egg(getName)) => name;
      const fn = hatch(async (a = Egg(early), name = Egg(nested)) => {
        return [await a.racing, name];
      });
      for (const name of ["first", "second", "third"]) {
        getName = resource(name);
        await thrice(async () => {
          assertEquals(await fn(), ["slow", name]);
          const own = log.splice(0).filter((line) => line.endsWith(name));
          assertEquals(own, [`open ${name}`, `commit ${name}`]);
        });
      }
    },
  );

  inAsyncModes("obeys overrides, and takes from a nest", async (hatch) => {
    const { resource, expect } = recorder();
    const nest = new Nest();
    const getPool = nest.share(resource("pool"));
    const fn = hatch((pool = Egg(getPool, LAZY)) => pool());
    assertEquals(await Egg.override(getPool, () => "fake", fn), "fake");
    await thrice(async () => assertEquals(await fn(), "pool"));
    await nest[Symbol.asyncDispose]();
    expect("open pool", "commit pool");
  });

  inAsyncModes("lends an around's value, outside its context", (hatch) => {
    const { log, expect } = recorder();
    const storage = new AsyncLocalStorage();
    const getTx = () =>
      Egg.around<string>(async (use) => {
        const outcome = Promise.resolve(storage.run("inside", use, "tx"));
        log.push(
          await outcome.then((got) => `commit ${got}`, () => "rollback"),
        );
      });
    const fn = hatch(async (ok: boolean, tx = Egg(getTx, LAZY)) => {
      log.push(`${await tx()} ${storage.getStore()}`);
      return ok || raise(boom);
    });
    return thrice(async () => {
      await fn(true);
      expect("tx undefined", "commit true");
      assertStrictEquals(await failureOf(() => fn(false)), boom);
      expect("tx undefined", "rollback");
    });
  });

  inAsyncModes(
    "does not hang on an around that a later egg needs too",
    (hatch) => {
      const getTx = () => Egg.around<string>((use) => use("tx"));
      const repo = (tx = Egg(getTx)) => tx;
      const first = (open = Egg(repo, LAZY)) => tick().then(open);
      const fn = hatch({ first, repo }, (all) => all);
      return thrice(async () => {
        assertEquals(await unlessStuck(fn()), { first: "tx", repo: "tx" });
      });
    },
  );

  inAsyncModes("finds a cycle, and does not hang", (hatch) => {
    type Provider = () => unknown;
    const a: Provider = (open = Egg(b, LAZY)) => open();
    const b: Provider = (value = Egg(a)) => value;
    const c: Provider = (open = Egg(d, LAZY)) => open();
    const d: Provider = (open = Egg(c, LAZY)) => open();
    const both = hatch((x = Egg(c, LAZY), y = Egg(d, LAZY)) =>
      Promise.all([x(), y()])
    );
    return thrice(async () => {
      await rejectsWith(hatch({ a }, () => {}), "circular");
      await rejectsWith(hatch({ c }, () => {}), "circular");
      await rejectsWith(both, "circular");
    });
  });

  inAsyncModes("runs the guards of a function that it joins", (hatch) => {
    const { step, expect } = recorder();
    const guarded = [
      hatch.with({ before: [() => raise(boom)] })(step("body")),
      hatch.with({ signal: () => AbortSignal.abort(boom) })(step("body")),
    ].map((inner) => hatch((open = Egg(inner, LAZY)) => open()));
    return thrice(async () => {
      for (const fn of guarded) assertStrictEquals(await failureOf(fn), boom);
      expect();
    });
  });

  inAsyncModes("keeps the keys as they were at the call", (hatch) => {
    const id = new Egg(({ id = 0 }) => id, LAZY);
    const fn = hatch(({ seen = Egg(id) }) => tick().then(seen));
    return thrice(async () => {
      const keys = { id: 1 };
      const call = send(fn, keys);
      await Promise.resolve();
      keys.id = 2;
      assertEquals(await call, 1);
    });
  });

  it("lives as long as the nest whose provider has it", async () => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const nest = new Nest();
    const getService = nest.share((db = Egg(getDb, LAZY)) => ({ db }));
    const fn = hatchEggs((service = Egg(getService)) => service.db());
    await thrice(async () => assertEquals(await fn(), "db"));
    const { db } = await nest.hatch(getService);
    expect("open db");
    await nest[Symbol.asyncDispose]();
    expect("commit db");
    await rejectsWith(db, "closed");
  });

  it("is refused in a sync call", () => {
    const getDb = () => "db";
    const fn = hatchEggs.sync((_db = Egg(getDb, LAZY)) => {});
    return thrice(() => failsWith(fn, "async", "getDb"));
  });
});

describe("lazy: closing", () => {
  inAsyncModes("closes with the call, in reverse order of opening", (hatch) => {
    const { resource, expect } = recorder();
    const [a, b] = ["a", "b"].map((name) => new Egg(resource(name), LAZY));
    const fn = hatch({ a, b, c: resource("c") }, async ({ a, b }) => {
      await b();
      await a();
      throw boom;
    });
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), boom);
      expect(
        ...["open c", "open b", "open a"],
        ...["rollback a", "rollback b", "rollback c"],
      );
    });
  });

  inAsyncModes("awaits and closes what nobody waited for", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    async function* slow(_db = Egg(getDb)) {
      await tick();
      yield* resource("slow")();
    }
    const fn = hatch(async (_db = Egg(getDb), open = Egg(slow, LAZY)) => {
      open().catch(() => {});
      await Promise.resolve();
    });
    return thrice(async () => {
      await fn();
      expect("open db", "open slow", "commit slow", "commit db");
    });
  });

  inAsyncModes("closes inside an around that is open by then", (hatch) => {
    const { log, resource, expect } = recorder();
    const db = new Egg(resource("db"), LAZY);
    const tx = () =>
      Egg.around<void>(async (use) => {
        await use();
        log.push("commit tx");
      });
    const fn = hatch({ db, tx }, ({ db }) => db());
    return thrice(async () => {
      await fn();
      expect("open db", "commit db", "commit tx");
    });
  });

  inAsyncModes("wraps the body in an around that is eager too", (hatch) => {
    const storage = new AsyncLocalStorage();
    const getScope = () => Egg.around<void>((use) => storage.run("in", use));
    const fn = hatch(
      async (open = Egg(getScope, LAZY), _in = Egg(getScope)) => {
        await open();
        return storage.getStore();
      },
    );
    return thrice(async () => assertEquals(await fn(), "in"));
  });

  inAsyncModes("fails the call if its around gives up early", (hatch) => {
    const { log, resource, expect } = recorder();
    const timeout = () => tick().then(() => raise(boom));
    const tx = new Egg(
      () => Egg.around<void>((use) => Promise.race([use(), timeout()])),
      LAZY,
    );
    const fn = hatch({ db: resource("db"), tx }, async ({ tx }) => {
      await tx();
      await tick();
      log.push("body ends");
    });
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), boom);
      expect("open db", "body ends", "rollback db");
    });
  });

  inAsyncModes("fails the call if its cleanup fails", (hatch) => {
    function* leaky() {
      yield;
      throw boom;
    }
    const fn = hatch((open = Egg(leaky, LAZY)) => open());
    return thrice(async () => assertStrictEquals(await failureOf(fn), boom));
  });

  inAsyncModes("disposes a value once, whoever passes it on", (hatch) => {
    const { disposable, log, expect } = recorder();
    const getDb = () => disposable("db");
    const pass = (db = Egg(getDb)) => db;
    const failing = (_db = Egg(pass)) => raise(boom);
    const fn = hatch(async (
      _db = Egg(getDb),
      bad = Egg(failing, LAZY),
      good = Egg(pass, LAZY),
    ) => {
      await failureOf(bad);
      await good();
      log.push("body");
    });
    return thrice(async () => {
      await fn();
      expect("body", "dispose db");
    });
  });

  inAsyncModes("is closed once cleanup begins", (hatch) => {
    const { step, expect } = recorder();
    const db = new Egg(step("db"), LAZY);
    async function* audit(open = Egg(db)) {
      yield;
      await open();
    }
    return thrice(async () => {
      await rejectsWith(await hatch({ db }, ({ db }) => db)(), "closed");
      await rejectsWith(hatch({ audit }, () => {}), "closed");
      expect();
      const used = hatch({ db }, ({ db }) => db().then(() => db));
      await rejectsWith(await used(), "closed");
      expect("db");
    });
  });

  inAsyncModes("stays usable while a stream is held", async (hatch) => {
    const { resource, expect } = recorder();
    const db = new Egg(resource("db"), LAZY);
    const fn = hatch.with({ holdStreams: true })(
      { db },
      ({ db }) =>
        new ReadableStream({
          async pull(controller) {
            controller.enqueue(await db());
            controller.close();
          },
        }, { highWaterMark: 0 }),
    );
    const reader = (await fn()).getReader();
    assertEquals((await reader.read()).value, "db");
    await reader.read();
    expect("open db", "commit db");
  });
});

describe("lazy: failing", () => {
  inAsyncModes("lets a login fall back on another", (hatch) => {
    const { log, resource, expect } = recorder();
    const [db, keys] = [resource("db"), resource("keys")];
    const byToken = (_db = Egg(db), _keys = Egg(keys)): string => raise(boom);
    const byCookie = (_db = Egg(db)) => log.push("cookie") && "ada";
    const getUser = (
      token = Egg(byToken, LAZY),
      cookie = Egg(byCookie, LAZY),
    ) => token().catch(cookie);
    const withDb = hatch.with({ before: [db] })({ getUser }, (all) => all);
    const without = hatch({ getUser }, (all) => all);
    return thrice(async () => {
      assertEquals(await withDb(), { getUser: "ada" });
      expect("open db", "open keys", "rollback keys", "cookie", "commit db");
      assertEquals(await without(), { getUser: "ada" });
      expect(
        ...["open db", "open keys", "rollback keys", "rollback db"],
        ...["open db", "cookie", "commit db"],
      );
    });
  });

  inAsyncModes("shares a failure, then tries again", (hatch) => {
    let tries = 0;
    const flaky = () => tick().then(() => ++tries === 1 ? raise(boom) : tries);
    const fn = hatch(async (open = Egg(flaky, LAZY)) => {
      const errors = await Promise.all([failureOf(open), failureOf(open)]);
      return [...errors, await open(), await open()];
    });
    return thrice(async () => {
      tries = 0;
      assertEquals(await fn(), [boom, boom, 2, 2]);
    });
  });

  inAsyncModes("keeps open what another egg took meanwhile", (hatch) => {
    const { log, resource, expect } = recorder();
    const getDb = resource("db");
    let taken = gate();
    const failing = (_db = Egg(getDb)) => taken.opened.then(() => raise(boom));
    const starter = (open = Egg(failing, LAZY)) => ({ error: failureOf(open) });
    const lazily = hatch(async (a = Egg(starter), db = Egg(getDb, LAZY)) => {
      await db();
      taken.open();
      log.push(`${await a.error}`);
    });
    const eagerly = hatch(async (a = Egg(starter), _db = Egg(getDb)) => {
      taken.open();
      log.push(`${await a.error}`);
    });
    return thrice(async () => {
      for (const fn of [lazily, eagerly]) {
        taken = gate();
        await fn();
        expect("open db", "Error: boom", "commit db");
      }
    });
  });

  inAsyncModes("opens anew for a later egg what a failure closed", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const failing = (_db = Egg(getDb)) => raise(boom);
    const optional = (open = Egg(failing, LAZY)) => open().catch(() => {});
    const fn = hatch.with({ before: [optional] })({ getDb }, (all) => all);
    return thrice(async () => {
      assertEquals(await fn(), { getDb: "db" });
      expect("open db", "rollback db", "open db", "commit db");
    });
  });

  inAsyncModes("closes what an inner lazy egg opened for it", (hatch) => {
    const { log, resource, expect } = recorder();
    const getDb = resource("db");
    const failing = (db = Egg(getDb, LAZY)) => db().then(() => raise(boom));
    const fn = hatch(async (open = Egg(failing, LAZY)) => {
      log.push(`${await failureOf(open)}`);
    });
    return thrice(async () => {
      await fn();
      expect("open db", "rollback db", "Error: boom");
    });
  });

  inAsyncModes("rolls back an around that it began", (hatch) => {
    const { log, expect } = recorder();
    const getTx = () =>
      Egg.around<void>((use) =>
        Promise.resolve(use()).catch(() => log.push("rollback"))
      );
    const failing = (_tx = Egg(getTx)) => raise(boom);
    const fn = hatch(async (open = Egg(failing, LAZY)) => {
      log.push(`${await failureOf(open)}`);
    });
    return thrice(async () => {
      await fn();
      expect("rollback", "Error: boom");
    });
  });

  inAsyncModes("loses no error of what it closes", (hatch) => {
    const other = new Error("rollback failed");
    function* getDb() {
      try {
        yield;
      } catch {
        throw other;
      }
    }
    const failing = (_db = Egg(getDb)) => raise(boom);
    const fn = hatch((open = Egg(failing, LAZY)) => failureOf(open));
    return thrice(async () =>
      assertEquals(errorsIn(await fn()), [boom, other])
    );
  });

  inAsyncModes("closes what two racing failures shared, once", (hatch) => {
    const { log, disposable, expect } = recorder();
    const getDb = () => tick().then(() => log.push("open") && disposable("db"));
    const failing = () => new Egg((_db = Egg(getDb)) => raise(boom), LAZY);
    const fn = hatch({ a: failing(), b: failing() }, async ({ a, b }) => {
      await Promise.all([failureOf(a), failureOf(b)]);
    });
    return thrice(async () => {
      await fn();
      expect("open", "dispose db");
    });
  });

  inAsyncModes("keeps what an earlier lazy call gave the body", (hatch) => {
    const { log, resource, expect } = recorder();
    const db = new Egg(resource("db"), LAZY);
    const getRepo = (open = Egg(db)) => ({ open });
    const failing = (repo = Egg(getRepo)) =>
      repo.open().then(() => raise(boom));
    const fn = hatch(async (repo = Egg(getRepo), bad = Egg(failing, LAZY)) => {
      await repo.open();
      await failureOf(bad);
      log.push(await repo.open());
    });
    return thrice(async () => {
      await fn();
      expect("open db", "db", "commit db");
    });
  });

  inAsyncModes("does not hand an inner lazy egg what it closed", (hatch) => {
    const { log, resource, expect } = recorder();
    const getDb = resource("db");
    const repo = new Egg((db = Egg(getDb)) => ({ db }), LAZY);
    const failing = (_db = Egg(getDb), open = Egg(repo)) =>
      open().then(() => raise(boom));
    const fn = hatch(async (bad = Egg(failing, LAZY), open = Egg(repo)) => {
      await failureOf(bad);
      await open();
      log.push("body");
    });
    return thrice(async () => {
      await fn();
      expect("open db", "rollback db", "open db", "body", "commit db");
    });
  });

  inAsyncModes("reports a missing name only when it is called", (hatch) => {
    const getApi = ({ token }: { token: string }) => token;
    const fn = hatch((use: boolean, api = Egg(getApi, LAZY)) => use && api());
    return thrice(async () => {
      assertEquals(await fn(false), false);
      await rejectsWith(() => fn(true), "missing", "token", "getApi");
    });
  });
});

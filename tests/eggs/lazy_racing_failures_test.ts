// Lazy eggs and a nest's providers, when several are opening and one fails.
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  failsWith,
  failureOf,
  gate,
  inAsyncModes,
  raise,
  recorder,
  thrice,
  tick,
} from "../support/helpers.ts";

const failure = new Error("failed");
const lazy = { lazy: true } as const;

describe("a lazy egg", () => {
  inAsyncModes(
    "may lead back to its own provider, once that is open",
    (hatch) => {
      type Friend = { name: string; friend: () => Promise<Friend> };
      const getAda = (friend = Egg(getBob, lazy)): Friend => ({
        name: "Ada",
        friend,
      });
      const getBob: () => Friend = (friend = Egg(getAda, lazy)) => ({
        name: "Bob",
        friend,
      });
      const fn = hatch(async (
        ada = Egg(getAda),
        bob = Egg(getBob),
      ) => [(await ada.friend()).name, (await bob.friend()).name]);
      return thrice(async () => assertEquals(await fn(), ["Bob", "Ada"]));
    },
  );

  inAsyncModes(
    "fails as it is, whatever was reassigned since",
    async (hatch) => {
      const failing = () => raise(failure);
      let getRepo = (open = Egg(failing, lazy)) => ({ open });
      const fn = hatch((repo = Egg(getRepo)) => {
        getRepo = () => raise(new Error("unused"));
        return failureOf(repo.open);
      });
      assertStrictEquals(await fn(), failure);
    },
  );

  inAsyncModes("is closed after its call has ended", async (hatch) => {
    const { step, expect } = recorder();
    const getDb = step("db");
    const open = await hatch((open = Egg(getDb, lazy)) => open)();
    await failsWith(open, "closed", "its call is over");
    expect();
  });

  inAsyncModes("runs once, however often it is called", (hatch) => {
    const { step, expect } = recorder();
    const fresh = new Egg(step("run"), { useCache: false });
    const fn = hatch(async (
      open = Egg(fresh, lazy),
    ) => [await open(), await open()]);
    return thrice(async () => {
      await fn();
      expect("run");
    });
  });

  inAsyncModes("takes keys again after another has ended", (hatch) => {
    const getId = ({ id }: { id: number }) => id;
    const getNext = ({ id }: { id: number }, _id = Egg(getId)) => id + 1;
    const fn = hatch(async (
      { id = 0, one = Egg(getId, lazy), two = Egg(getNext, lazy) },
    ) => [id, await one(), await two()]);
    return thrice(async () => assertEquals(await fn({ id: 1 }), [1, 1, 2]));
  });

  inAsyncModes("keeps what it opens once its asker has ended", (hatch) => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const getRepo = (open = Egg(getDb, lazy)) => ({ open });
    const failing = async (repo = Egg(getRepo)) =>
      raise(await repo.open() && failure);
    const fn = hatch(async (
      repo = Egg(getRepo, lazy),
      attempt = Egg(failing, lazy),
    ) => {
      await repo();
      await failureOf(attempt);
      expect("open db");
    });
    return thrice(async () => {
      await fn();
      expect("commit db");
    });
  });

  inAsyncModes("fails with the egg that it waits for", (hatch) => {
    const slow = () => tick().then(() => raise(failure));
    const needsSlow = (_slow = Egg(slow)) => {};
    const fn = hatch((one = Egg(slow, lazy), two = Egg(needsSlow, lazy)) =>
      Promise.all([failureOf(one), failureOf(two)])
    );
    return thrice(async () => assertEquals(await fn(), [failure, failure]));
  });

  it("fails with its call, if it waits for an egg that will never open", () => {
    const never = () => raise(failure);
    let waited: Promise<unknown>;
    const slow = () => tick().then(never);
    const getDb = (_slow = Egg(slow)) => "db";
    const getUser = (open = Egg(getDb, lazy)) => {
      waited = failureOf(() => Promise.resolve().then(open));
    };
    const fn = hatchEggs.with({ concurrent: true })(
      { getDb, getUser },
      () => {},
    );
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), failure);
      assertStrictEquals(await waited, failure);
    });
  });

  it("opens its own eggs one at a time, in a concurrent call too", () => {
    const { resource, expect } = recorder();
    const [getA, getB] = ["a", "b"].map(resource);
    const failing = (_a = Egg(getA), _b = Egg(getB)) => raise(failure);
    const fn = hatchEggs.with({ concurrent: true })((
      open = Egg(failing, lazy),
    ) => failureOf(open));
    return thrice(async () => {
      await fn();
      expect("open a", "open b", "rollback b", "rollback a");
    });
  });
});

describe("a nest's provider", () => {
  it("is built for others if a scope's call is refused half-way", async () => {
    const started = gate();
    const slow = () => started.opened;
    const getConfig = () => "real";
    const getPool = (_slow = Egg(slow), config = Egg(getConfig)) => config;
    await using nest = new Nest();
    const scoped = Egg.override(
      getConfig,
      () => "fake",
      () => failsWith(() => nest.hatch(getPool), "invalid", "scope"),
    );
    const plain = nest.hatch(getPool);
    started.open();
    await scoped;
    assertEquals(await plain, "real");
  });

  it("is not rolled back with a lazy egg that took it", async () => {
    const { resource, expect } = recorder();
    const nest = new Nest();
    const getDb = nest.share(resource("db"));
    const failing = (_db = Egg(getDb)) => raise(failure);
    await hatchEggs((open = Egg(failing, lazy)) => failureOf(open))();
    expect("open db");
    await nest[Symbol.asyncDispose]();
    expect("commit db");
  });

  it("opens its eggs one at a time", async () => {
    const { log, step, expect } = recorder();
    const slow = () => tick().then(() => log.push("slow"));
    const quick = step("quick");
    await using nest = new Nest();
    await nest.hatch((_slow = Egg(slow), _quick = Egg(quick)) => {});
    expect("slow", "quick");
  });

  it("is built again once an override of it has ended", async () => {
    const getDb = () => "real";
    await using nest = new Nest();
    {
      using _ = Egg.override(getDb, () => "fake");
      await thrice(async () => assertEquals(await nest.hatch(getDb), "fake"));
    }
    await thrice(async () => assertEquals(await nest.hatch(getDb), "real"));
  });
});

describe("lazy eggs of a strict, concurrent call that race for one provider", () => {
  const hatch = hatchEggs.with({ strict: true, concurrent: true });

  /** `second` starts on `getReport` first, and waits there for `getDb`. */
  function race(getReport: (db?: unknown) => Promise<unknown> | unknown) {
    const lazily =
      (delay: number) => async (open = Egg(getReport, { lazy: true })) => {
        await tick(delay);
        return await open();
      };
    const [slow, quick] = [lazily(2), lazily(0)];
    return hatch((
      { first = Egg(slow), second = Egg(quick) },
    ) => [first, second]);
  }

  it("share it, if it takes no name", async () => {
    let runs = 0;
    const getDb = () => tick(10);
    const fn = race((_db = Egg(getDb)) => ++runs);
    assertEquals(await fn({}), [1, 1]);
  });

  it("do not wait for each other, if it takes the other's egg by name", async () => {
    const getDb = () => tick(10);
    const readFirst = ({ first = "none" }) => first;
    const reports = [
      // It takes the name after the other has begun to wait, or before that.
      (_db = Egg(getDb), { first = "none" } = {}) => `after ${first}`,
      (first = Egg(readFirst), _db = Egg(getDb)) => `after ${first}`,
    ];
    for (const getReport of reports) {
      const fn = race(getReport as never);
      assertEquals(await fn({}), ["after none", "after after none"]);
    }
  });
});

describe("strict eggs that would wait for each other", () => {
  const strict = hatchEggs.with({ strict: true });

  it("are circular, if they race from both ends of a cycle", async () => {
    const [waitA, waitB] = [() => tick(), () => tick()];
    const getA = (_wait = Egg(waitA), b: unknown = Egg(getB)): unknown => b;
    const getB = (_wait = Egg(waitB), a: unknown = Egg(getA)): unknown => a;
    const race = strict((
      a = Egg(getA, { lazy: true }),
      b = Egg(getB, { lazy: true }),
    ) => Promise.all([failsWith(a, "circular"), failsWith(b, "circular")]));
    await thrice(async () => assertEquals((await race()).length, 2));
  });

  it("each get a run, if one turns out to take the other by key", async () => {
    const listKeys = hatchEggs.with({ before: [() => tick()] })(
      {},
      (all) => Object.keys(all),
    );
    async function getFirst(list = Egg(listKeys, { lazy: true })) {
      await Promise.resolve();
      return await list();
    }
    const fn = strict.with({ concurrent: true })(
      ({ first = Egg(getFirst), second = Egg(listKeys) }) => [first, second],
    );
    await thrice(async () => assertEquals(await fn(), [[], ["first"]]));
  });
});

describe("a nest's value that fails while others wait for it", () => {
  it("fails them all with one run, though they have an override", async () => {
    await using nest = new Nest();
    const { log } = recorder();
    const getPool = nest.share(async () => {
      log.push("connect");
      await tick();
      raise(failure);
    });
    const fn = hatchEggs({ getPool }, () => {});
    const errors = await Egg.override(
      () => 1,
      () => 2,
      () => Promise.all([failureOf(fn), failureOf(fn)]),
    );
    assertEquals([errors, log], [[failure, failure], ["connect"]]);
  });

  it("gives them all one fault of wiring", async () => {
    await using nest = new Nest();
    const connect = () => tick();
    const getUrl = ({ url }: { url: string }) => url;
    const getPool = nest.share((_db = Egg(connect), url = Egg(getUrl)) => url);
    const fn = hatchEggs({ getPool }, () => {});
    const [first, second] = await Promise.all([
      failsWith(fn, "missing"),
      failsWith(fn, "missing"),
    ]);
    assertStrictEquals(first, second);
  });
});

describe("a lazy egg that fails after it has made a nest open a value", () => {
  it("leaves the call's values, and the nest's, as they were", async () => {
    await using nest = new Nest();
    const { resource, step, expect } = recorder();
    const [getA, getB] = [step("a"), step("b")];
    const openPool = resource("pool");
    const getPool = nest.share((
      _a = Egg(getA),
      _b = Egg(getB),
      pool = Egg(openPool),
    ) => pool);
    const getBroken = (_pool = Egg(getPool)) => raise(failure);
    const getUser = step("user");
    const getName = (user = Egg(getUser)) => user;
    const fn = hatchEggs(async (
      _user = Egg(getUser),
      broken = Egg(getBroken, { lazy: true }),
      name = Egg(getName, { lazy: true }),
    ) => [await failureOf(broken), await name()]);
    assertEquals(await fn(), [failure, "user"]);
    assertEquals(await nest.hatch(openPool), "pool");
    expect("user", "a", "b", "open pool");
  });
});

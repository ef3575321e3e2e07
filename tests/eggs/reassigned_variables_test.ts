import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  failsWith,
  failureOf,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  thrice,
  tick,
} from "../support/helpers.ts";

const concurrent = hatchEggs.with({ concurrent: true });

/** Such a call checks each variable first, so the old provider never runs. */
const isConcurrent = (hatch: unknown) =>
  hatch !== hatchEggs && hatch !== hatchEggs.sync;

describe("once a variable holds another provider, a call", () => {
  inAllModes("reruns what took the old value, and no more", async (hatch) => {
    const { log, expect } = recorder();
    let getRegion = () => "eu";
    const getUrl = ({ region }: { region: string }) => {
      log.push(`url ${region}`);
      return `${region}.example`;
    };
    const getClock = ({ id }: { id: number }) => log.push(`clock ${id}`) && id;
    const fn = hatch((
      {
        id: _id,
        region = Egg(getRegion),
        url = Egg(getUrl),
        n = Egg(getClock),
      }:
        // deno-lint-ignore no-explicit-any
        any,
    ) => [region, url, n]);
    await thrice(() => fn({ id: 1 }));
    log.length = 0;
    getRegion = () => "us";
    assertEquals(await fn({ id: 2 }), ["us", "us.example", 2]);
    if (isConcurrent(hatch)) expect("url us", "clock 2");
    else expect("url eu", "clock 2", "url us");
    assertEquals(await fn({ id: 3 }), ["us", "us.example", 3]);
    expect("url us", "clock 3");
  });

  inAllModes("reruns what now gets a name that it lacked", async (hatch) => {
    const getPlain = () => "plain";
    const getPaged = ({ limit = Egg(() => 5) }) => `${limit} a page`;
    const getLimit = ({ limit = 50 }) => limit;
    for (
      const [old, now, want] of [
        [getPlain, getPaged, 5],
        [getPaged, getPlain, 50],
      ] as const
    ) {
      let getList: typeof getPaged = old;
      const fn = hatch((_list = Egg(getList), size = Egg(getLimit)) => size);
      await thrice(fn);
      getList = now;
      await thrice(async () => assertEquals(await fn(), want));
    }
  });

  inAllModes("gives uncached eggs a value each", async (hatch) => {
    let runs = 0;
    const fresh = new Egg(() => ++runs, { useCache: false });
    let getName = () => "old";
    const fn = hatch((
      name = Egg(getName),
      one = Egg(fresh),
      two = Egg(fresh),
    ) => [name, one, two]);
    await thrice(fn);
    runs = 0;
    getName = () => "new";
    assertEquals(await fn(), ["new", 1, 2]);
  });

  inAllModes("runs an earlier uncached egg's provider again", async (hatch) => {
    let runs = 0;
    const count = () => ++runs;
    const fresh = new Egg(count, { useCache: false });
    let second: unknown = () => 0;
    const fn = hatch((
      one = Egg(fresh),
      two = Egg(second as typeof fresh),
    ) => [one, two]);
    await thrice(fn);
    runs = 0;
    second = fresh;
    assertEquals(await fn(), [1, 2]);
  });

  inAllModes("does not report the old one's faults", async (hatch) => {
    const needsKey = ({ absent }: { absent: string }) => absent;
    let getValue = needsKey;
    const fn = hatch((value = Egg(getValue)) => value);
    await thrice(() => failsWith(fn, "missing", "absent"));
    getValue = () => "mended";
    await thrice(async () => assertEquals(await fn(), "mended"));
  });

  inAllModes("finds a name that only the new one gives", async (hatch) => {
    let getList = () => "plain";
    const getLimit = ({ limit }: { limit: number }) => limit;
    const fn = hatch((_list = Egg(getList), size = Egg(getLimit)) => size);
    await thrice(() => failsWith(fn, "missing", "limit"));
    getList = ({ limit = Egg(() => 5) } = {}) => `${limit} a page`;
    await thrice(async () => assertEquals(await fn(), 5));
  });

  inAllModes("notices that while asking for a later egg", async (hatch) => {
    let getKind = () => "tea";
    const serve = (kind: string) => () => `a cup of ${kind}`;
    const fn = hatch((kind = Egg(getKind), cup = Egg(serve(kind))) => cup);
    await thrice(fn);
    getKind = () => "cocoa";
    await thrice(async () => assertEquals(await fn(), "a cup of cocoa"));
  });

  inAllModes("compiles anew under an override too", async (hatch) => {
    const { step, log, expect } = recorder();
    let getValue = step("old");
    const fn = hatch((value = Egg(getValue)) => value);
    using _ = Egg.override(() => {}, () => {});
    await thrice(fn);
    getValue = step("new");
    await fn();
    log.length = 0;
    await fn();
    expect("new");
  });

  inAsyncModes("has its lazy eggs follow", async (hatch) => {
    const { step, log, expect } = recorder();
    let getDb = step("old");
    const getRepo = (db = Egg(getDb)) => db;
    const fn = hatch((open = Egg(getRepo, { lazy: true })) => open());
    await thrice(fn);
    log.length = 0;
    getDb = step("new");
    assertEquals(await fn(), "new");
    expect("new");
  });

  inAsyncModes("keeps what a lazy egg has opened", async (hatch) => {
    const { resource, log, expect } = recorder();
    const getDb = resource("db");
    const getUser = (open = Egg(getDb, { lazy: true })) => open();
    let getName = () => "old";
    const fn = hatch((
      user = Egg(getUser),
      name = Egg(getName),
      db = Egg(getDb),
    ) => [user, name, db]);
    await thrice(fn);
    log.length = 0;
    getName = () => "new";
    assertEquals(await fn(), ["db", "new", "db"]);
    expect("open db", "commit db");
  });

  inAsyncModes("gives no later lazy egg the old one's work", async (hatch) => {
    const getDb = () => "db";
    const getUser = (open = Egg(getDb, { lazy: true })) => open();
    let getRegion = () => "eu";
    const getUrl = ({ region }: { region: string }) => `${region}.example`;
    const fn = hatch((
      _user = Egg(getUser),
      region = Egg(getRegion),
      url = Egg(getUrl),
      again = Egg(getUrl, { lazy: true }),
    ) => Promise.all([region, url, again()]));
    await thrice(fn);
    getRegion = () => "us";
    assertEquals(await fn(), ["us", "us.example", "us.example"]);
  });

  inAllModes(
    "keeps the old one's value for an egg that names it",
    async (hatch) => {
      const { step, log, expect } = recorder();
      const getOld = step("old");
      let getValue = getOld;
      const fn = hatch((
        value = Egg(getValue),
        old = Egg(getOld),
      ) => [value, old]);
      await thrice(fn);
      log.length = 0;
      getValue = step("new");
      assertEquals(await fn(), ["new", "old"]);
      if (isConcurrent(hatch)) expect("new", "old");
      else expect("old", "new");
    },
  );

  inAsyncModes(
    "goes on if the old one fails after a lazy egg",
    async (hatch) => {
      let isRetired = false;
      const getDb = () => "db";
      let getUser = async (open = Egg(getDb, { lazy: true })) => {
        const db = await open();
        return isRetired ? raise(new Error("retired")) : db;
      };
      const fn = hatch((user = Egg(getUser)) => user);
      await thrice(fn);
      isRetired = true;
      getUser = () => Promise.resolve("new");
      assertEquals(await fn(), "new");
    },
  );

  it("reports the new one's failure", async () => {
    const [oldError, newError] = [new Error("old"), new Error("new")];
    let getValue = () => raise(oldError);
    const fn = hatchEggs((value = Egg(getValue)) => value);
    await thrice(async () => assertEquals(await failureOf(fn), oldError));
    getValue = () => raise(newError);
    assertEquals(await failureOf(fn), newError);
  });
});

describe("once variables hold other providers, a concurrent call", () => {
  for (const [firstDelay, secondDelay] of [[0, 3], [3, 0]]) {
    const order = firstDelay ? "later" : "earlier";
    it(`follows them all, if it sees the ${order} one first`, async () => {
      const slow = (value: string, turns: number) => async () => {
        for (let turn = 0; turn < turns; turn++) await undefined;
        return value;
      };
      const { log, expect } = recorder();
      let getA = slow("old a", firstDelay);
      let getB = slow("old b", secondDelay);
      const useA = (value = Egg(getA)) => log.push(value) && value;
      const useB = (value = Egg(getB)) => log.push(value) && value;
      const fn = concurrent((a = Egg(useA), b = Egg(useB)) => [a, b]);
      await thrice(fn);
      log.length = 0;
      [getA, getB] = [slow("new a", 0), slow("new b", 0)];
      assertEquals(await fn(), ["new a", "new b"]);
      expect("new a", "new b");
    });
  }

  it("awaits what is opening, and does not open it again", async () => {
    const { log, expect } = recorder();
    let getName = () => "old";
    const greet = (name = Egg(getName)) => name;
    async function* getSlow() {
      log.push("open");
      await tick();
      yield "slow";
      log.push("close");
    }
    const useSlow = (slow = Egg(getSlow)) => log.push("use") && slow;
    const fn = concurrent((a = Egg(useSlow), b = Egg(greet)) => [a, b]);
    const swapped = concurrent((b = Egg(greet), a = Egg(useSlow)) => [a, b]);
    await thrice(() => Promise.all([fn(), swapped()]));
    log.length = 0;
    getName = () => "new";
    for (const each of [fn, swapped]) {
      assertEquals(await each(), ["slow", "new"]);
      expect("open", "use", "close");
    }
  });

  it("runs no step that was waiting for the old one", async () => {
    const { log, expect } = recorder();
    let isRetired = false;
    let getDb = async () => {
      await undefined;
      return isRetired ? raise(new Error("retired")) : "old";
    };
    const getRepo = (db = Egg(getDb)) => log.push(`repo of ${db}`);
    const fn = concurrent((_repo = Egg(getRepo)) => {});
    await thrice(fn);
    log.length = 0;
    isRetired = true;
    getDb = () => Promise.resolve("new");
    await fn();
    expect("repo of new");
  });

  it("opens only the new one", async () => {
    const { resource, log, expect } = recorder();
    let getGateway = resource("real");
    const getCheckout = (gateway = Egg(getGateway)) => gateway;
    const fn = concurrent((checkout = Egg(getCheckout)) => checkout);
    await thrice(fn);
    log.length = 0;
    getGateway = resource("fake");
    assertEquals(await fn(), "fake");
    expect("open fake", "commit fake");
  });
});

describe("a provider that is replaced by one with a lazy egg", () => {
  inAsyncModes("fails if that egg's provider now throws", async (hatch) => {
    const { resource, log, expect } = recorder();
    const boom = new Error("boom");
    const getTx = resource("tx");
    let getDb = () => Promise.resolve("db");
    const getRepo = (db = Egg(getDb)) => db;
    const getLazyUser = (open = Egg(getRepo, { lazy: true })) => open();
    let getUser: typeof getLazyUser = () => Promise.resolve("guest");
    const fn = hatch((
      _tx = Egg(getTx),
      user = Egg(getUser),
      _ = Egg(getRepo),
    ) => user);
    await thrice(fn);
    log.length = 0;
    getUser = getLazyUser;
    getDb = () => Promise.reject(boom);
    assertEquals(await failureOf(fn), boom);
    expect("open tx", "rollback tx");
  });
});

describe("a reassigned egg beside a later one", () => {
  it("does not make that one run again if it fails", async () => {
    const { step, log } = recorder();
    let getDb = step("old");
    let isBroken = false;
    const getUser = () => isBroken && raise(log.push("user"));
    const fn = hatchEggs((db = Egg(getDb), _user = Egg(getUser)) => db);
    await thrice(fn);
    getDb = step("new");
    isBroken = true;
    log.length = 0;
    await failureOf(fn);
    assertEquals(log, ["old", "user"]);
  });

  it("gives a lazy egg the new value by name", async () => {
    let getDb = () => "old";
    const getUser = ({ db }: { db: string }) => db;
    const getLazily = ({ user = Egg(getUser, { lazy: true }) }) => user();
    const fn = hatchEggs((
      { db = Egg(getDb), user = Egg(getLazily) },
    ) => [db, user]);
    await thrice(fn);
    getDb = () => "new";
    await thrice(async () => assertEquals(await fn(), ["new", "new"]));
  });
});

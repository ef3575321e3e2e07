// What an egg waits for when several are opening, and what it does not.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  gate,
  raise,
  recorder,
  rejectsWith,
  send,
  thrice,
  tick,
} from "../support/helpers.ts";

const concurrent = hatchEggs.with({ concurrent: true });
const LAZY = { lazy: true } as const;
const pick = <T>(provider: T) => provider;
const getDb = () => tick().then(() => "db");

type Lazy = () => Promise<unknown>;

describe("a concurrent call", () => {
  /** `slow` opens only once `fast` has run, so waiting for it would hang. */
  function race() {
    const { open, opened } = gate();
    return { slow: () => opened.then(() => "slow"), fast: () => open() };
  }

  it("asks for an egg while an egg that it does not read is opening", async () => {
    const { slow, fast } = race();
    const fn = concurrent((db = Egg(slow), _fast = Egg(pick(fast))) => db);
    assertEquals(await fn(), "slow");
  });

  it("asks for an egg while a name that it does not read is opening", async () => {
    const { slow, fast } = race();
    const repo = ({ db }: { db: string }, _fast = Egg(pick(fast))) => db;
    const fn = concurrent({ db: slow, repo }, ({ repo }) => repo);
    assertEquals(await send(fn), "slow");
  });

  it("waits to ask for an egg that reads an earlier one", () => {
    const fn = concurrent((db = Egg(getDb), on = Egg(Egg.value(db))) => on);
    return thrice(async () => assertEquals(await fn(), "db"));
  });

  it("evaluates no default for a name that is still opening", () => {
    const { log, expect } = recorder();
    const repo = ({ db = `${log.push("default")}` }, _ = Egg(pick(() => 0))) =>
      db;
    const fn = concurrent({ db: getDb, repo }, ({ repo }) => repo);
    return thrice(async () => {
      assertEquals(await fn(), "db");
      expect();
    });
  });

  it("goes past an egg that only spares a value", async () => {
    const { slow, fast } = race();
    const spared = new Egg(slow, { dispose: false });
    const fn = concurrent({ slow, spared, fast }, ({ spared }) => spared);
    assertEquals(await fn(), "slow");
  });
});

describe("a lazy egg that needs a provider which is opening", () => {
  it("is a loop if that provider took it by name", () => {
    const getUser = ({ repo }: { repo: Lazy }) => tick().then(repo);
    const getRepo = (user = Egg(getUser)) => user;
    const fn = hatchEggs({ repo: new Egg(getRepo, LAZY), getUser }, () => {});
    const loop = "itself: getUser → getRepo → getUser.";
    return thrice(() => rejectsWith(() => send(fn), "circular", loop));
  });

  it("waits if that provider only has it in a rest key", async () => {
    const { open, opened } = gate();
    const getUser = ({ ..._all }) => opened.then(() => "user");
    const repo = new Egg((user = Egg(getUser)) => user, LAZY);
    const seen = async ({ repo }: { repo: Lazy }) => {
      await tick();
      const hatching = repo();
      open();
      return hatching;
    };
    const fn = concurrent({ repo, getUser, seen }, ({ seen }) => seen);
    assertEquals(await send(fn), "user");
  });
});

describe("a lazy egg that fails", () => {
  const takers = {
    "by name": ({ db }: { db: string }) => db,
    "in a rest key": ({ ...all }) => all.db,
  };
  for (const [way, getRepo] of Object.entries(takers)) {
    it(`keeps open what a borrowed value took ${way}`, async () => {
      const { resource, expect } = recorder();
      const [reached, borrowed] = [gate(), gate()];
      const getTx = resource("db");
      const login = async ({ db: _ = Egg(getTx), repo: __ = Egg(getRepo) }) => {
        reached.open();
        await borrowed.opened;
        raise(new Error("no"));
      };
      await hatchEggs(async (
        tryLogin = Egg(login, LAZY),
        repo = Egg(getRepo, LAZY),
      ) => {
        const refused = tryLogin().catch(() => {});
        await reached.opened;
        assertEquals(await repo(), "db");
        borrowed.open();
        await refused;
      })();
      expect("open db", "commit db");
    });
  }

  it("does no harm until it is called, even if it cannot be filled", async () => {
    const wrapper = (...args: unknown[]) => args;
    await hatchEggs(async (open = Egg(wrapper, LAZY)) => {
      await rejectsWith(open, "invalid", "wrapper");
    })();
  });
});

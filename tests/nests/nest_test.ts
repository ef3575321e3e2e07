import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  gate,
  recorder,
  rejectsWith,
  thrice,
  throwsWith,
  tick,
} from "../support/helpers.ts";

describe("a nest", () => {
  it("runs each provider once, however many race, and closes in reverse", async () => {
    const { resource, expect } = recorder();
    const getPool = resource("pool");
    const getUsers = (pool = Egg(getPool)) => resource(`users on ${pool}`)();
    const getJobs = async (pool = Egg(getPool)) => await `jobs on ${pool}`;
    {
      await using nest = new Nest();
      const shared = nest.share(getUsers);
      const fn = hatchEggs((users = Egg(shared)) => users);
      assertEquals(
        await Promise.all([
          fn(),
          nest.hatch(getJobs),
          fn(),
          nest.hatch(getPool),
        ]),
        ["users on pool", "jobs on pool", "users on pool", "pool"],
      );
      await thrice(fn);
      expect("open pool", "open users on pool");
    }
    expect("commit users on pool", "commit pool");
  });

  it("closes a failed attempt, tells all who waited, and tries again", async () => {
    const { resource, expect } = recorder();
    const getSocket = resource("socket");
    let isDown = true;
    async function getPool(socket = Egg(getSocket)) {
      await tick();
      if (isDown) throw new RangeError("down");
      return socket;
    }
    await using nest = new Nest();
    const [a, b] = await Promise.all(
      [0, 1].map(() => assertRejects(() => nest.hatch(getPool), RangeError)),
    );
    assertStrictEquals(a, b);
    expect("open socket", "rollback socket");
    isDown = false;
    assertEquals(await nest.hatch(getPool), "socket");
    expect("open socket");
  });

  it("keeps a retry that began while a failed attempt was closing", async () => {
    const { open, opened } = gate();
    let tries = 0;
    async function* getSocket() {
      try {
        yield;
      } finally {
        await opened;
      }
    }
    const getPool = (_socket = Egg(getSocket)) =>
      ++tries === 1 ? JSON.parse("{") : tries;
    await using nest = new Nest();
    const failed = assertRejects(() => nest.hatch(getPool), SyntaxError);
    await tick();
    const retried = nest.hatch(getPool);
    await retried;
    open();
    await failed;
    assertEquals([await retried, await nest.hatch(getPool)], [2, 2]);
  });

  it("keeps what another attempt has borrowed from one that fails", async () => {
    const { resource, expect } = recorder();
    const getSocket = resource("socket");
    const { open, opened } = gate();
    const doomed = (_socket = Egg(getSocket)) =>
      opened.then(() => Promise.reject(new Error()));
    {
      await using nest = new Nest();
      const failure = assertRejects(() => nest.hatch(doomed));
      await tick();
      assertEquals(await nest.hatch(getSocket), "socket");
      open();
      await failure;
      expect("open socket");
    }
    expect("commit socket");
  });

  it("shows its providers its own context only", async () => {
    await using nest = new Nest({ region: "eu" });
    const region = nest.share(({ region }: { region: string }) => region);
    const user = nest.share(({ user }: { user: string }) => user);
    const context = { region: "us", user: "ada" };
    assertEquals(
      await hatchEggs({ seen: region }, ({ seen }) => seen)(context),
      "eu",
    );
    await rejectsWith(
      () => hatchEggs({ seen: user }, () => {})(context),
      "missing",
    );
  });

  it("keeps calls from disposing of its values or rolling them back", async () => {
    const { disposable, resource, expect } = recorder();
    const getClient = () => disposable("client");
    {
      await using nest = new Nest();
      const [client, pool] = [
        nest.share(getClient),
        nest.share(resource("pool")),
      ];
      const fn = hatchEggs((
        _a = Egg((value = Egg(client)) => value),
        _b = Egg(pool),
      ) => Promise.reject(new Error()));
      await thrice(() => assertRejects(fn));
      await hatchEggs({ direct: () => nest.hatch(getClient) }, () => {})();
      expect("open pool");
    }
    expect("commit pool", "dispose client");
  });

  it("refuses new use, waits for its holders, and may be disposed twice", async () => {
    const { resource, expect, log } = recorder();
    const nest = new Nest();
    const getPool = nest.share(resource("pool"));
    const { open, opened } = gate();
    const fn = hatchEggs((_pool = Egg(getPool)) =>
      opened.then(() => log.push("body"))
    );
    const call = fn();
    const closings = [nest[Symbol.asyncDispose](), nest[Symbol.asyncDispose]()];
    await rejectsWith(fn, "closed");
    await rejectsWith(() => nest.hatch(() => 1), "closed");
    await tick();
    expect("open pool");
    open();
    await Promise.all([call, ...closings]);
    await nest[Symbol.asyncDispose]();
    expect("body", "commit pool");
  });

  it("reports a failed cleanup once", async () => {
    const nest = new Nest();
    await nest.hatch(function* () {
      yield;
      throw new RangeError();
    });
    await assertRejects(() => nest[Symbol.asyncDispose](), RangeError);
    await nest[Symbol.asyncDispose]();
  });

  it("lets its providers use its shares, its hatch and another nest", async () => {
    const { resource, expect } = recorder();
    {
      await using outer = new Nest();
      await using nest = new Nest();
      const [far, near] = [
        outer.share(resource("far")),
        nest.share(resource("near")),
      ];
      const getAll = async (
        a = Egg(far),
        b = Egg(near),
      ) => [a, b, await nest.hatch(near)];
      assertEquals(await nest.hatch(getAll), ["far", "near", "near"]);
    }
    expect("open far", "open near", "commit near", "commit far");
  });

  it("finds a circle that two attempts enter from both ends", async () => {
    const getHen = (
      _wait = Egg(() => tick()),
      egg: unknown = Egg(getEgg),
    ): unknown => egg;
    const getEgg = (
      _wait = Egg(() => tick()),
      hen: unknown = Egg(getHen),
    ): unknown => hen;
    await using nest = new Nest();
    await Promise.all(
      [getHen, getEgg].map((provider) =>
        rejectsWith(() => nest.hatch(provider), "circular")
      ),
    );
    await rejectsWith(() => nest.hatch(getHen), "circular");
  });

  it("finds a circle through two nests, cached or not", async () => {
    for (const useCache of [true, false]) {
      await using hens = new Nest();
      await using eggs = new Nest();
      const getHen = (egg: unknown = Egg(sharedEgg)): unknown => egg;
      const getEgg = (hen: unknown = Egg(sharedHen)): unknown => hen;
      const sharedHen = hens.share(getHen, { useCache });
      const sharedEgg = eggs.share(getEgg, { useCache });
      await rejectsWith(hatchEggs({ sharedHen }, () => {}), "circular");
    }
  });

  it("follows useCache: false", async () => {
    await using nest = new Nest();
    const make = () => ({});
    const first = await nest.hatch(make);
    assert(await nest.hatch(make, { useCache: false }) !== first);
    assertStrictEquals(await nest.hatch(make), first);
  });

  it("serves a sync call", async () => {
    await using nest = new Nest();
    const [port, host] = [
      nest.share(() => 80),
      nest.share(() => Promise.resolve("here")),
    ];
    await nest.hatch(host);
    assertEquals(hatchEggs.sync({ port, host }, (all) => all)(), {
      port: 80,
      host: "here",
    });
  });

  it("refuses bad input", async () => {
    throwsWith(() => new Nest("eu" as never), "invalid");
    await using nest = new Nest();
    throwsWith(() => nest.share(undefined as never), "invalid");
    await rejectsWith(() => nest.hatch(undefined as never), "invalid");
  });
});

describe("several nests", () => {
  it("keep an object from calls for as long as one of them has it", async () => {
    const { disposable, expect } = recorder();
    const pool = disposable("pool");
    const [first, second] = [new Nest(), new Nest()];
    await first.hatch(Egg.value(pool));
    await second.hatch(Egg.value(pool));
    const borrow = hatchEggs({ pool: () => pool }, () => {});

    await second[Symbol.asyncDispose]();
    await borrow();
    expect();
    await first[Symbol.asyncDispose]();
    await borrow();
    expect("dispose pool");
  });

  it("each serve a sync call, however many came before", async () => {
    for (let count = 0; count < 100; count++) {
      await using nest = new Nest();
      const read = hatchEggs.sync({ n: nest.share(() => count) }, ({ n }) => n);
      assertEquals(read(), count);
    }
  });
});

import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, EggHatchingError, hatchEggs } from "@egg/egg";
import {
  recorder,
  rejectsWith,
  thrice,
  throwsWith,
} from "../support/helpers.ts";

const getOne = () => 1;
const loose = hatchEggs as (...args: unknown[]) => () => Promise<unknown>;

describe("missing", () => {
  it("gives the path and the names at hand, but no value", () => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const getApi = ({ token }: { token: string }) => token;
    const getRepo = (api = Egg(getApi)) => api;
    const fn = hatchEggs(
      function job(_secret: string, db = Egg(getDb), repo = Egg(getRepo)) {
        return db + repo;
      },
    );
    return thrice(async () => {
      const error = await rejectsWith(
        () => fn("hunter2"),
        "missing",
        '"token"',
        "_secret, db",
        "job → getRepo → getApi",
      );
      assertEquals(error.path, ["job", "getRepo", "getApi"]);
      assertEquals(error.name, "EggHatchingError");
      assert(!error.message.includes("hunter2"));
      expect("open db", "rollback db");
    });
  });

  it("calls a nameless provider by the name of its egg", async () => {
    const connectTo = () => ({ host }: { host: string }) => host;
    const job = hatchEggs(function job(replica = Egg(connectTo())) {
      return replica;
    });
    assertEquals((await rejectsWith(job, "missing")).path, ["job", "replica"]);
  });

  it("counts an undefined argument as no value", async () => {
    const fn = hatchEggs((
      token?: string,
      api = Egg((token: string) => token),
    ) => token ?? api);
    await rejectsWith(fn, "missing", '"token"');
  });
});

describe("circular", () => {
  it("is found through the hatched function, and without the cache", async () => {
    const self: () => Promise<unknown> = hatchEggs(
      function self(again: unknown = Egg(back)) {
        return again;
      },
    );
    const back = (value: unknown = Egg(self)): unknown => value;
    await thrice(() => rejectsWith(self, "circular", "self → back → self"));
    const loop = (value: unknown = Egg(loop, { useCache: false })): unknown =>
      value;
    await rejectsWith(hatchEggs({ loop }, () => {}), "circular", "loop → loop");
  });
});

describe("unhatched", () => {
  it("is thrown at once, with the likely causes", () => {
    const forgotten = (isAdmin = Egg(getOne)) => isAdmin;
    throwsWith(
      forgotten,
      "unhatched",
      "Egg(getOne)",
      "hatchEggs",
      "wrapper",
      "decorator",
      "ES2018",
    );
    throwsWith(
      () => hatchEggs({ one: Egg(getOne) as never }, () => {}),
      "unhatched",
      "table",
    );
  });

  it("does not replay a body that calls Egg or an unhatched helper", () => {
    const { log, expect } = recorder();
    const helper = (one = Egg(getOne)) => one;
    const bodies = [
      hatchEggs((_one = Egg(getOne)) => log.push("body") + helper()),
      hatchEggs(() => log.push("body") + Egg(getOne)),
      hatchEggs((_one = Egg(getOne), _n = Math.abs(1)) =>
        log.push("body") + helper()
      ),
      hatchEggs({ one: () => log.push("body") + helper() }, () => 0),
    ];
    return thrice(async () => {
      for (const fn of bodies) {
        await rejectsWith(fn, "unhatched");
        expect("body");
      }
    });
  });

  it("is thrown behind a wrapper, and for part of a default", async () => {
    const inner = (one = Egg(getOne)) => one;
    await rejectsWith(hatchEggs((...args: []) => inner(...args)), "unhatched");
    await rejectsWith(hatchEggs(inner.bind(null)), "unhatched");
    await rejectsWith(hatchEggs((two = Egg(getOne) + 1) => two), "unhatched");
  });

  it("is thrown for a stray Egg in front of a real one", () => {
    const getTwo = () => 2;
    const helper = (one = Egg(getOne)) => one;
    const viaHelper = hatchEggs((
      one = helper(),
      two = Egg(getTwo),
    ) => [one, two]);
    const partial = hatchEggs((
      one = [Egg(getOne)],
      two = Egg(getTwo),
    ) => [one, two]);
    return thrice(async () => {
      await rejectsWith(viaHelper, "unhatched");
      await rejectsWith(partial, "unhatched");
      assertEquals(await viaHelper(5), [5, 2]);
    });
  });
});

describe("invalid", () => {
  it("says what was given in place of a provider", async () => {
    const hatch = (provider: unknown) =>
      hatchEggs((value = Egg(provider as never)) => value);
    await rejectsWith(hatch(undefined), "invalid", "import cycle");
    await rejectsWith(
      hatch(Promise.reject(new Error())),
      "invalid",
      "a promise",
      "getDb()",
    );
    await rejectsWith(hatch((function* () {})()), "invalid", "a generator");
    const error = await rejectsWith(hatch("hunter2"), "invalid", "a string");
    assert(!error.message.includes("hunter2"));
    throwsWith(() => new Egg({} as never), "invalid", "an object");
    throwsWith(() => loose({ db: undefined }, () => {}), "invalid", '"db"');
  });

  it("refuses bad options", async () => {
    throwsWith(
      () => new Egg(getOne, { cache: false } as never),
      "invalid",
      '"cache"',
      "useCache",
    );
    throwsWith(
      () => new Egg(getOne, { dispose: 0 } as never),
      "invalid",
      '"dispose"',
    );
    await rejectsWith(
      hatchEggs((one = Egg(getOne, false as never)) => one),
      "invalid",
    );
  });

  it("refuses what cannot be hatched, where it is defined", () => {
    throwsWith(() => loose(), "invalid", "undefined");
    throwsWith(() => loose({ getOne }), "invalid");
    throwsWith(() => loose(null, getOne), "invalid", "table");
    throwsWith(() => loose([getOne], getOne), "invalid", "table");
    throwsWith(() => loose(getOne, { concurrent: true }), "invalid");
    throwsWith(() => loose(getOne, { kind: "getter" }), "invalid", "getter");
    throwsWith(() => loose({}, "field"), "invalid");
  });

  it("refuses to call a table with what is no object of keys", async () => {
    const job = hatchEggs({}, function job() {});
    for (const context of ["secret", 1, ["secret"]]) {
      const run = () => job(context as never);
      assertEquals((await rejectsWith(run, "invalid", "key")).path, ["job"]);
    }
  });

  it("refuses parameters that cannot be read", async () => {
    const key = ["one"].join() as "one";
    throwsWith(
      () => hatchEggs(({ [key]: one = Egg(getOne) }) => one),
      "invalid",
      "computed",
      "table",
    );
    await rejectsWith(
      hatchEggs({ first: ([first]: number[]) => first }, () => {}),
      "invalid",
      "array",
    );
  });
});

describe("depth", () => {
  it("stops a provider that makes a new one each time", async () => {
    const endless = (): () => unknown => (next = Egg(endless())) => next;
    const error = await rejectsWith(
      hatchEggs((value = Egg(endless())) => value),
      "depth",
      "1000",
    );
    assertEquals(error.path.length, 1002);
    assert(error.message.length < 1000);
  });
});

describe("a user's own error", () => {
  it("arrives as the same object with its stack", () => {
    class Unauthorized extends Error {}
    let thrown: Error;
    async function getUser() {
      throw thrown = new Unauthorized(await "401");
    }
    const fn = hatchEggs((user = Egg(getUser)) => user);
    return thrice(async () => {
      const error = await assertRejects(fn, Unauthorized);
      assertStrictEquals(error, thrown);
      assertStringIncludes(error.stack!, "getUser");
      assert(!(error instanceof EggHatchingError));
    });
  });
});

import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, type Provider } from "@egg/egg";
import {
  errorsIn,
  recorder,
  rejectsWith,
  thrice,
  tick,
} from "../support/helpers.ts";

const boom = new Error("boom");
function fail(): never {
  throw boom;
}

/** Hatches the providers in order, around a body. */
function around(body: () => unknown, ...providers: Provider[]) {
  return hatchEggs(Object.fromEntries(providers.entries()), () => body())();
}

function failing(error: unknown) {
  return async function* () {
    yield;
    throw error;
  };
}

describe("cleanup", () => {
  it("runs in reverse, one at a time, before the call settles", () => {
    const { log, expect } = recorder();
    const slow = (name: string) =>
      async function* () {
        yield;
        log.push(`closing ${name}`);
        await tick();
        log.push(`closed ${name}`);
      };
    const [a, b] = [slow("a"), slow("b")];
    const fn = hatchEggs((_a = Egg(a), _b = Egg(b)) =>
      tick().then(() => log.push("body"))
    );
    return thrice(async () => {
      await fn();
      expect("body", "closing b", "closed b", "closing a", "closed a");
    });
  });

  it("throws a failure of the body or of a later egg at the yield", () => {
    const { resource, expect } = recorder();
    const [a, b] = [resource("a"), resource("b")];
    const inBody = hatchEggs((_a = Egg(a), _b = Egg(b)) => fail());
    const halfWay = hatchEggs((_a = Egg(a), _f = Egg(fail), _b = Egg(b)) => {});
    const inDefault = hatchEggs((_a = Egg(a), _f = fail(), _b = Egg(b)) => {});
    return thrice(async () => {
      assertStrictEquals(await assertRejects(inBody), boom);
      expect("open a", "open b", "rollback b", "rollback a");
      for (const fn of [halfWay, inDefault]) {
        assertStrictEquals(await assertRejects(fn), boom);
        expect("open a", "rollback a");
      }
    });
  });

  it("resumes a generator that has nowhere to receive the failure", async () => {
    const { log, expect } = recorder();
    await assertRejects(() =>
      around(fail, function* () {
        yield;
        log.push("bare");
      }, async function* () {
        try {
          log.push("try { yield } using x");
        } catch { /* Not around the yield. */ }
        yield;
        log.push("try elsewhere");
      })
    );
    expect("try { yield } using x", "try elsewhere", "bare");
  });

  it("throws at the yield of a generator with using, yield* or no source", async () => {
    const { log, expect, resource, disposable } = recorder();
    function* bare() {
      yield;
      log.push("never");
    }
    await assertRejects(() =>
      around(
        fail,
        async function* () {
          await using held = disposable("held");
          yield held;
          log.push("never");
        },
        async function* () {
          yield* resource("inner")();
        },
        bare.bind(null),
        () => bare(),
      )
    );
    expect("open inner", "rollback inner", "dispose held");
  });

  it("throws into a wrapper that only looks like a compiler's helper", async () => {
    const { resource, expect } = recorder();
    const tx = (_self: unknown, _inner: unknown) => resource("native")();
    const co = (_self: unknown, _inner: unknown) => {
      const generator = resource("promised")();
      return Promise.resolve({
        next: () => generator.next(),
        throw: (error: unknown) => generator.throw(error),
        [Symbol.asyncIterator]() {},
      });
    };
    await assertRejects(() =>
      around(fail, function (this: unknown) {
        return tx(this, function* () {
          yield;
        });
      }, function (this: unknown) {
        return co(this, function* () {
          yield;
        });
      })
    );
    expect(
      "open native",
      "open promised",
      "rollback promised",
      "rollback native",
    );
  });

  it("disposes of a returned value once, however it is passed along", () => {
    const { log, expect, disposable } = recorder();
    const getSync = () => disposable("sync");
    const getBoth = async () =>
      await {
        ...disposable("never"),
        [Symbol.asyncDispose]: () => tick().then(() => void log.push("async")),
      };
    const pass = (value = Egg(getSync)) => value;
    class Handle {
      [Symbol.dispose]() {
        log.push("instance");
      }
    }
    return thrice(async () => {
      await around(() => {}, getSync, getBoth, pass, Handle);
      expect("instance", "async", "dispose sync");
    });
  });

  it("spares yielded values, arguments and eggs with dispose: false", () => {
    const { expect, disposable } = recorder();
    function* getYielded() {
      yield disposable("yielded");
    }
    const getKept = () => disposable("kept");
    const fn = hatchEggs((
      given: Disposable,
      { keyed: _ }: { keyed: Disposable },
      _a = Egg((value = Egg(getYielded)) => value),
      _b = Egg(({ given }: { given: Disposable }) => given),
      _c = Egg(({ keyed }: { keyed: Disposable }) => keyed),
      _d = Egg((value = Egg(getKept, { dispose: false })) => value),
    ) => given && disposable("result"));
    return thrice(async () => {
      await fn(disposable("given"), { keyed: disposable("keyed") });
      expect();
    });
  });

  it("spares this and arguments that a provider reaches by closure", () => {
    const { expect, disposable } = recorder();
    const [self, given, keyed] = ["this", "given", "keyed"].map(disposable);
    const fn = hatchEggs((
      _given: Disposable,
      { id: _ }: { id: number; keyed: Disposable },
      _a = Egg(() => self),
      _b = Egg(() => given),
      _c = Egg(() => keyed),
    ) => {});
    return thrice(async () => {
      await fn.call(self, given, { id: 1, keyed });
      expect();
    });
  });

  it("disposes if the egg that would spare a value is never reached", async () => {
    const { expect, disposable } = recorder();
    const getDb = () => disposable("db");
    const getRepo = ({ fails }: { fails: boolean }, _db = Egg(getDb)) =>
      fails && fail();
    const fn = hatchEggs(
      { getRepo, db: new Egg(getDb, { dispose: false }) },
      () => {},
    );
    await thrice(() => fn({ fails: false }));
    expect();
    await assertRejects(() => fn({ fails: true }));
    expect("dispose db");
  });

  it("still ends a generator with dispose: false", async () => {
    const { expect, resource } = recorder();
    await around(() => {}, new Egg(resource("a"), { dispose: false }));
    expect("open a", "commit a");
  });

  it("fails the call if one fails, and lets the rest see that", async () => {
    const { resource, expect } = recorder();
    const error = await assertRejects(() =>
      around(() => {}, resource("a"), failing(boom), resource("b"))
    );
    assertStrictEquals(error, boom);
    expect("open a", "open b", "commit b", "rollback a");
  });

  it("does not let a generator swallow a failure", async () => {
    const { resource, expect } = recorder();
    function* swallow() {
      try {
        yield;
      } catch { /* Swallowed. */ }
    }
    assertStrictEquals(
      await assertRejects(() => around(fail, resource("a"), swallow)),
      boom,
    );
    expect("open a", "rollback a");
  });

  it("passes on a lone error that is no Error", async () => {
    const { resource, expect } = recorder();
    for (const thrown of [undefined, null, 0, "text", NaN]) {
      const outcome = await around(() => Promise.reject(thrown), resource("a"))
        .then(() => [], (error) => [error]);
      assertEquals(outcome, [thrown]);
      expect("open a", "rollback a");
    }
  });

  it("lets an error replace its own cause", async () => {
    const wrapper = new Error("wrapped", { cause: boom });
    assertStrictEquals(
      await assertRejects(() => around(fail, failing(wrapper))),
      wrapper,
    );
  });

  it("joins other errors in a SuppressedError that names both", async () => {
    const [second, third] = [new Error("second"), Object.create(null)];
    const disposer = () => ({
      [Symbol.asyncDispose]: () => Promise.reject(third),
    });
    const error = await assertRejects(
      () => around(fail, disposer, failing(second)),
      Error,
    );
    assertEquals(errorsIn(error), [boom, second, third]);
    assertStringIncludes(error.message, "boom");
    assertStringIncludes(error.message, "second");
    assert(
      typeof SuppressedError === "undefined" ||
        error instanceof SuppressedError,
    );
  });

  it("refuses a generator that never yields", async () => {
    const { resource, expect } = recorder();
    async function* barren() {}
    await rejectsWith(
      () => around(fail, resource("a"), barren),
      "invalid",
      "barren",
      "without yielding",
    );
    expect("open a", "rollback a");
  });

  it("refuses and closes a generator that yields twice", async () => {
    const { resource, expect, log } = recorder();
    async function* twice() {
      try {
        yield 1;
        yield 2;
      } finally {
        log.push("closed");
      }
    }
    await rejectsWith(
      () => around(() => {}, resource("a"), twice),
      "invalid",
      "twice",
    );
    expect("open a", "closed", "rollback a");
  });

  it("ends for a generator that will not stop yielding", async () => {
    const { resource, expect } = recorder();
    function* stubborn(): Generator<number> {
      try {
        yield 1;
        yield 2;
      } finally {
        yield* stubborn();
      }
    }
    await assertRejects(() => around(() => {}, resource("a"), stubborn));
    expect("open a", "rollback a");
  });
});

import { assert, assertEquals, assertInstanceOf } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spy, stub } from "@std/testing/mock";
import { Egg, hatchEggs, type Provider } from "@egg/egg";
import { recorder, rejectsWith, thrice } from "../support/helpers.ts";

const getBase = async () => await 40;

function valueOf(provider: Provider, context: object = { extra: 2 }) {
  return hatchEggs({ value: provider }, ({ value }) => value)(context);
}

describe("a provider", () => {
  type Extra = { extra: number };
  function* inner(value: number) {
    yield value;
  }
  const kinds: Record<string, Provider> = {
    "a function": ({ extra }: Extra, base = Egg(getBase)) => base + extra,
    "an async function": async (extra: number, base = Egg(getBase)) =>
      await base + extra,
    "a generator": function* ({ extra }: Extra, base = Egg(getBase)) {
      yield base + extra;
    },
    "an async generator": async function* ({ extra = 0, base = Egg(getBase) }) {
      yield base + extra;
    },
    "a function that returns a generator": (base = Egg(getBase)) =>
      inner(base + 2),
    "a function that promises a generator": async () => inner(await 42),
    "a function that returns a thenable": () => ({
      then: (resolve: (value: number) => void) => resolve(42),
    }),
    "an object with hatch": {
      extra: 2,
      hatch(this: Extra, base = Egg(getBase)) {
        return base + this.extra;
      },
    } as Provider,
    "a bound function without parameters": function (this: number) {
      return this;
    }.bind(42),
    "a hatched function": hatchEggs((extra: number, base = Egg(getBase)) =>
      base + extra
    ),
    "a hatched table": hatchEggs(
      { base: getBase },
      ({ base, extra }: Extra & { base: number }) => base + extra,
    ),
    "a hatched generator": hatchEggs(async function* (base = Egg(getBase)) {
      yield base + 2;
    }),
    "a spy": spy(({ extra }: Extra, base = Egg(getBase)) => base + extra),
  };
  for (const [kind, provider] of Object.entries(kinds)) {
    it(`may be ${kind}`, () =>
      thrice(async () => assertEquals(await valueOf(provider), 42)));
  }

  it("may be a class, with its own constructor, an inherited one or none", () => {
    class Parent {
      sum: number;
      constructor({ extra }: Extra, base = Egg(getBase)) {
        this.sum = base + extra;
      }
    }
    class Child extends Parent {}
    class Grandchild extends Child {}
    class Empty {}
    return thrice(async () => {
      for (const type of [Parent, Child, Grandchild]) {
        const value = await valueOf(type);
        assertInstanceOf(value, type);
        assertEquals(value.sum, 42);
      }
      assertInstanceOf(await valueOf(Empty), Empty);
      assertInstanceOf(await valueOf(Map), Map);
      assertInstanceOf(await valueOf(class extends Set {}), Set);
    });
  });

  it("may be a class whose instances look like generators", async () => {
    class Cursor {
      next = () => ({ value: "row" });
      throw() {}
      [Symbol.iterator] = () => this;
    }
    const [cursor] = await hatchEggs((value = Egg(Cursor)) => [value])();
    assertInstanceOf(cursor, Cursor);
  });

  it("may be a proxy that makes a generator's call async", async () => {
    const traced = new Proxy(function* () {
      yield "db";
    }, { apply: (target) => Promise.resolve(target()) });
    assertEquals(await hatchEggs((db = Egg(traced)) => db)(), "db");
  });

  it("may have its hatch method stubbed after first use", async () => {
    const source = { hatch: ({ extra }: Extra) => extra };
    const fn = hatchEggs(({ extra: _ = 0, value = Egg(source) }) => value);
    await thrice(() => fn({ extra: 1 }));
    using _ = stub(source, "hatch", ({ extra }: Extra) => -extra);
    assertEquals(await fn({ extra: 1 }), -1);
  });

  it("gives an array, an iterator or a yielded promise as it is", async () => {
    const [list, promise] = [[1], Promise.resolve(1)];
    const iterator = list.values();
    const fn = hatchEggs({
      a: () => list,
      b: () => iterator,
      *c() {
        yield promise;
      },
    }, ({ a, b, c }) => a === list && b === iterator && c === promise);
    assert(await fn());
  });

  it("is refused if it hides the parameters that it takes", async () => {
    const takesOne = (extra: number) => extra;
    await rejectsWith(() => valueOf(takesOne.bind(null)), "invalid", "bound");
    await rejectsWith(() => valueOf(new Proxy(takesOne, {})), "invalid");
    await rejectsWith(
      () => valueOf((...args: [number]) => takesOne(...args)),
      "invalid",
      "...args",
    );
  });
});

describe("a hatched function inside another call", () => {
  function setUp() {
    const record = recorder();
    const getDb = record.resource("db");
    return { ...record, getDb, inner: hatchEggs((db = Egg(getDb)) => db) };
  }

  it("joins that call when it is a provider", () => {
    const { getDb, inner, log, expect } = setUp();
    const outer = hatchEggs((_a = Egg(inner), _b = Egg(getDb)) =>
      log.push("body")
    );
    return thrice(async () => {
      await outer();
      expect("open db", "body", "commit db");
    });
  });

  it("starts its own call when a body calls it", () => {
    const { getDb, inner, log, expect } = setUp();
    const outer = hatchEggs(async (_db = Egg(getDb)) =>
      log.push(await inner())
    );
    return thrice(async () => {
      await outer();
      expect("open db", "open db", "commit db", "db", "commit db");
    });
  });

  it("may call itself", async () => {
    const sum: (n: number) => Promise<number> = hatchEggs(
      async (n: number, base = Egg(getBase)) => n ? n + await sum(n - 1) : base,
    );
    assertEquals(await sum(3), 46);
  });

  it("may be hatched twice", async () => {
    const { inner, expect } = setUp();
    assertEquals(await hatchEggs(inner)(), "db");
    expect("open db", "commit db");
  });
});

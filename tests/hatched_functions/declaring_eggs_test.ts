import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { recorder, thrice, tick } from "../support/helpers.ts";

const getOne = () => 1;
const getTwo = async () => await 2;

describe("declaring eggs", () => {
  it("mixes positions, keys and plain defaults", () => {
    const fn = hatchEggs((
      one = Egg(getOne),
      plain = Math.abs(-5),
      { two: renamed = Egg(getTwo), size = 3 } = {},
      last = Egg(getTwo),
    ) => [one, plain, renamed, size, last]);
    return thrice(async () => {
      assertEquals(await fn(), [1, 5, 2, 3, 2]);
      assertEquals(await fn(7, 8, { size: 9 }), [7, 8, 2, 9, 2]);
      assertEquals(await fn(undefined, 8, { two: 0 }, 4), [1, 8, 0, 3, 4]);
    });
  });

  it("lets the caller leave out an object whose keys are all eggs", () => {
    const fn = hatchEggs(({ one = Egg(getOne), two = Egg(getTwo) }) =>
      one + two
    );
    return thrice(async () => assertEquals(await fn(), 3));
  });

  it("destructures an egg", () => {
    const getPoint = () => ({ x: 1, y: [2] });
    const fn = hatchEggs(({ x, y: [y] } = Egg(getPoint)) => x + y);
    return thrice(async () => assertEquals(await fn(), 3));
  });

  it("follows an object parameter's own default", () => {
    const fn = hatchEggs((
      { size, one = Egg(getOne) }: { size: number; one?: number } = { size: 4 },
    ) => size + one);
    return thrice(async () => {
      assertEquals(await fn(), 5);
      assertEquals(await fn({ size: 1 }), 2);
    });
  });

  it("takes any expression as the provider", async () => {
    class Report {
      constructor(readonly source: () => string) {}
      @hatchEggs
      async run(
        id: number,
        own = Egg(this.source),
        both = Egg(() => own + id),
      ) {
        return await both;
      }
    }
    const calls = ["a", "b", "c"].map((name, id) =>
      new Report(() => name).run(id)
    );
    assertEquals(await Promise.all(calls), ["a0", "b1", "c2"]);
  });

  it("takes a provider that is a parameter", async () => {
    const fn = hatchEggs((getOne: () => number, value = Egg(getOne)) => value);
    assertEquals([await fn(() => 5), await fn(() => 6)], [5, 6]);
  });

  it("notices when a variable has been given another provider", async () => {
    const { expect, resource } = recorder();
    let current = resource("old");
    const getLabel = ({ value }: { value: string }) => `is ${value}`;
    const fn = hatchEggs((
      value = Egg(current),
      label = Egg(getLabel),
    ) => [value, label]);
    await thrice(async () => {
      await fn();
      expect("open old", "commit old");
    });
    current = resource("new");
    assertEquals(await fn(), ["new", "is new"]);
    expect("open old", "open new", "commit new", "commit old");
    assertEquals(await fn(), ["new", "is new"]);
    expect("open new", "commit new");
  });

  it("runs the other providers once when it finds variables changed", async () => {
    const { log, expect } = recorder();
    const note = (name: string) => () => void log.push(name);
    let [first, second] = [note("old 1"), note("old 2")];
    const steady = note("steady");
    const getInner = (_a = Egg(first)) => {};
    const fn = hatchEggs((
      _inline = Egg(() => log.push("inline")),
      _a = Egg(getInner),
      _b = Egg(second),
      _c = Egg(steady),
    ) => log.push("body"));
    await fn();
    expect("inline", "old 1", "old 2", "steady", "body");
    [first, second] = [note("new 1"), note("new 2")];
    await fn();
    expect("inline", "old 1", "new 1", "old 2", "steady", "new 2", "body");
  });

  it("does not fail for a provider that its variable no longer holds", async () => {
    let isRetired = false;
    let current = async () => {
      if (isRetired) throw new Error("retired");
      return await "old";
    };
    const getOuter = (value = Egg(current)) => value;
    const fn = hatchEggs((outer = Egg(getOuter)) => outer);
    await thrice(fn);
    isRetired = true;
    current = async () => await "new";
    await thrice(async () => assertEquals(await fn(), "new"));
  });

  it("reuses a new Egg wherever a provider is accepted", async () => {
    let runs = 0;
    const fresh = new Egg(function count() {
      return ++runs;
    }, { useCache: false });
    const cached = new Egg(fresh, { useCache: true });
    assertInstanceOf(fresh, Egg);
    assertEquals(`${fresh}`, "Egg(count)");
    const fn = hatchEggs((
      a = Egg(fresh),
      b = Egg(fresh),
      c = Egg(cached),
      d = Egg(cached),
    ) => [a, b, c, d]);
    assertEquals(await fn(), [1, 2, 3, 3]);
    assertEquals(await hatchEggs({ a: fresh, b: fresh }, (all) => all)(), {
      a: 4,
      b: 5,
    });
  });

  it("gives a table's function the caller's keys and the eggs, unread", () => {
    const inner = (context: { id: number; one: number }) => context;
    const fn = hatchEggs({ one: getOne }, inner.bind(null));
    return thrice(async () =>
      assertEquals(await fn({ id: 4 }), { id: 4, one: 1 })
    );
  });

  it("keeps this, name and length", async () => {
    const object = {
      fn: hatchEggs(function named(this: unknown, _a: 1, _b = Egg(getOne)) {
        return this;
      }),
      table: hatchEggs({}, function (this: unknown) {
        return this;
      }),
    };
    assertEquals([object.fn.name, object.fn.length], ["named", 1]);
    assertStrictEquals(await object.fn(1), object);
    assertStrictEquals(await object.table(), object);
  });

  it("returns a promise around a plain function, even one that throws", async () => {
    assertInstanceOf(hatchEggs(() => 1)(), Promise);
    await assertRejects(hatchEggs(() => JSON.parse("{")), SyntaxError);
  });

  it("rejects, and does not throw, if an argument cannot be read", async () => {
    const fn = hatchEggs(({ one = Egg(getOne) }) => one);
    const hostile = {
      get one(): number {
        throw new RangeError("no");
      },
    };
    await assertRejects(() => fn(hostile), RangeError);
  });

  it("passes rest arguments through", async () => {
    const fn = hatchEggs((one = Egg(getOne), ...rest: number[]) => [one, rest]);
    assertEquals(await fn(undefined, 2, 3), [1, [2, 3]]);
  });

  // Deno 2.9.6 miscompiles a decorated `#method(x)`; the compiler suite has it.
  it("decorates static methods, and public and private arrow fields", () => {
    class Service {
      base = 10;
      static base = 20;
      @hatchEggs
      static async total(two = Egg(getTwo)) {
        return await this.base + two;
      }
      @hatchEggs
      #hidden = async (two = Egg(getTwo)) => await this.base + two;
      @hatchEggs
      field = async (one = Egg(getOne)) => await this.#hidden() + one;
    }
    return thrice(async () => {
      const { field } = new Service();
      assertEquals([await Service.total(), await field()], [22, 13]);
      assertEquals([Service.total.name, field.name], ["total", "field"]);
    });
  });

  it("decorates a method the way experimentalDecorators does", async () => {
    const target = { run: async (one = Egg(getOne)) => await one };
    const descriptor = Object.getOwnPropertyDescriptor(target, "run")!;
    Object.defineProperty(target, "run", hatchEggs(target, "run", descriptor));
    assertEquals(await target.run(), 1);
  });
});

describe("a hatched generator", () => {
  function setUp() {
    const record = recorder();
    const getDb = record.resource("db");
    async function* rows(fails = false, db = Egg(getDb)) {
      yield `${db} 1`;
      if (fails) throw new RangeError("half-way");
      yield `${db} 2`;
      return "end";
    }
    return { ...record, getDb, rows: hatchEggs(rows) };
  }

  it("hatches at the first next() and cleans up at the end", () => {
    const { rows, expect } = setUp();
    return thrice(async () => {
      const iterator = rows();
      await tick();
      expect();
      assertEquals(await iterator.next(), { done: false, value: "db 1" });
      await iterator.next();
      expect("open db");
      assertEquals(await iterator.next(), { done: true, value: "end" });
      expect("commit db");
    });
  });

  it("cleans up after a break, a throw and a thrown-in error", () => {
    const { rows, expect } = setUp();
    return thrice(async () => {
      for await (const _ of rows()) break;
      expect("open db", "commit db");
      await assertRejects(async () => {
        for await (const row of rows(true)) assert(row);
      }, RangeError);
      expect("open db", "rollback db");
      const iterator = rows();
      await iterator.next();
      await assertRejects(() => iterator.throw(new TypeError()), TypeError);
      expect("open db", "rollback db");
    });
  });

  it("opens nothing if it is never started", async () => {
    const { rows, expect } = setUp();
    await rows().return("");
    expect();
  });

  it("is async around a sync generator, and passes values in", async () => {
    const echo = hatchEggs(
      function* (two = Egg(getTwo)): Generator<number, void, number> {
        yield two * (yield two);
      },
    )();
    await echo.next();
    assertEquals((await echo.next(4)).value, 8);
  });

  it("may be a plain function that returns a generator", () => {
    const { getDb, expect, log } = setUp();
    async function* list(db: string) {
      yield db;
    }
    const rows = hatchEggs({ db: getDb }, ({ db }) => list(db));
    return thrice(async () => {
      for await (const row of rows()) log.push(row);
      expect("open db", "db", "commit db");
      await rows().return();
      expect("open db", "commit db");
      await assertRejects(() => rows().throw(new TypeError()), TypeError);
      expect("open db", "rollback db");
    });
  });
});

// Compiling cannot be seen from outside, so these tests import by path.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg } from "../../src/api/egg.ts";
import { hatchEggs } from "../../src/api/hatch_eggs.ts";
import { Nest } from "../../src/api/nest.ts";
import { Compiler } from "../../src/compile/mod.ts";
import { failsWith, gate, send, thrice } from "../support/helpers.ts";

async function compilesIn(work: () => unknown) {
  const { prototype } = Compiler;
  using compile = stub(prototype, "compile", prototype.compile);
  await work();
  return compile.calls.length;
}

async function assertSettles(call: () => unknown) {
  assert(await compilesIn(() => thrice(call)) > 0);
  assertEquals(await compilesIn(() => thrice(call)), 0);
}

type Picker = { pick: () => () => number };

const give = <T>(value: T) => () => value;

describe("a provider that is made for each call", () => {
  it("is shared with an egg that names it by a variable", () => {
    let runs = 0;
    const count = () => ++runs;
    const getCount = (value = Egg(count)) => value;
    const pick = () => count;
    const fn = hatchEggs((
      one = Egg(pick()),
      two = Egg(getCount),
    ) => [one, two]);
    return thrice(async () => assertEquals(await fn(), [runs, runs]));
  });

  it("does not stand in for a variable in a later call", async () => {
    const fixed = give("fixed");
    const getFixed = (value = Egg(fixed)) => value;
    const fn = hatchEggs((
      pick: () => () => string,
      one = Egg(pick()),
      two = Egg(getFixed),
    ) => [one, two]);
    assertEquals(await fn(() => fixed), ["fixed", "fixed"]);
    assertEquals(await fn(() => give("new")), ["new", "fixed"]);
  });

  it("is shared by lazy eggs that are given the same one", () => {
    let runs = 0;
    const viaOne = ({ pick }: Picker, value = Egg(pick())) => value;
    const viaTwo = ({ pick }: Picker, value = Egg(pick())) => value;
    const table = {
      one: new Egg(viaOne, { lazy: true }),
      two: new Egg(viaTwo, { lazy: true }),
    };
    const fn = hatchEggs(
      table,
      async ({ one, two }) => [await one(), await two()],
    );
    return thrice(async () => {
      const pick = give(() => ++runs);
      assertEquals(await send(fn, { pick }), [runs, runs]);
    });
  });

  it("has its own variables", () => {
    const fn = hatchEggs((
      id: number,
      one = Egg(give(id)),
      two = Egg(give(-id)),
    ) => [one, two]);
    let id = 0;
    return thrice(async () => assertEquals(await fn(++id), [id, -id]));
  });

  it("is shared by the eggs that are given the same one", () => {
    let runs = 0;
    const made = new Map<number, () => number>();
    function counterFor(id: number) {
      if (!made.has(id)) made.set(id, () => ++runs);
      return made.get(id)!;
    }
    const fn = hatchEggs(async (
      id: number,
      one = Egg(counterFor(id)),
      two = Egg(counterFor(id)),
      three = Egg(counterFor(id), { lazy: true }),
    ) => [one, two, await three()]);
    return thrice(async () => {
      assertEquals(await fn(runs), [runs, runs, runs]);
    });
  });

  it("may be lazy, and may be made inside a lazy one", () => {
    const getLabel = ({ id }: { id: number }, text = Egg(give(`#${id}`))) =>
      text;
    const fn = hatchEggs((
      { id }: { id: number },
      one = Egg(give(id), { lazy: true }),
      label = Egg(getLabel, { lazy: true }),
    ) => Promise.all([one(), label()]));
    let id = 0;
    return thrice(async () =>
      assertEquals(await fn({ id: ++id }), [id, `#${id}`])
    );
  });

  it("obeys an override of it", () => {
    const fn = hatchEggs((pick: () => () => string, value = Egg(pick())) =>
      value
    );
    return thrice(async () => {
      const real = give("real");
      assertEquals(await fn(() => give("other")), "other");
      using _ = Egg.override(real, give("fake"));
      assertEquals(await fn(() => real), "fake");
    });
  });

  it("may be one of very many", () => {
    const count = (left: number): () => number =>
      left === 0 ? give(0) : (below = Egg(count(left - 1))) => below + 1;
    const fn = hatchEggs((depth: number, total = Egg(count(depth))) => total);
    return thrice(async () => assertEquals(await fn(40), 40));
  });
});

describe("a provider that is picked by each call", () => {
  const getSmall = ({ size = "small" }) => size;
  const getExtra = give("+");
  const getLarge = (base = Egg(getSmall), extra = Egg(getExtra)) =>
    base + extra;

  it("soon needs no compiling, whichever it is and whatever it gets", () => {
    const fn = hatchEggs((
      { provider }: { provider: () => string },
      value = Egg(provider),
    ) => value);
    return assertSettles(async () => {
      assertEquals(await send(fn, { provider: getSmall }), "small");
      assertEquals(await send(fn, { provider: getLarge }), "small+");
      assertEquals(await send(fn, { provider: getLarge, size: "xl" }), "xl+");
      assertEquals(await send(fn, { provider: getSmall, size: "xs" }), "xs");
    });
  });

  it("is compiled just once, if it has been used before", async () => {
    await hatchEggs({ getSmall }, () => {})();
    const fn = hatchEggs((provider: () => string, value = Egg(provider)) =>
      value
    );
    await fn(getSmall as () => string);
    assertEquals(await compilesIn(() => fn(getSmall as () => string)), 0);
  });

  it("may be an object with hatch", () => {
    const provider = { hatch: give("db") };
    return assertSettles(hatchEggs({ provider }, () => {}));
  });

  it("follows the options of each call", () => {
    let runs = 0;
    const count = () => ++runs;
    const fn = hatchEggs((
      useCache: boolean,
      one = Egg(count),
      two = Egg(count, { useCache }),
    ) => two - one);
    return assertSettles(async () => {
      assertEquals([await fn(true), await fn(false)], [0, 1]);
    });
  });

  it("shares no plan with a call that a lazy egg has run ahead of", () => {
    let runs = 0;
    const count = () => ++runs;
    const peek = (
      { isEager }: { isEager: boolean },
      open = Egg(count, { lazy: true }),
    ) => isEager && open();
    const fn = hatchEggs((
      { provider }: { provider: typeof count },
      _peek = Egg(peek),
      value = Egg(provider),
    ) => value);
    return thrice(async () => {
      for (const isEager of [true, false, false, true]) {
        runs = 0;
        assertEquals(await send(fn, { provider: count, isEager }), 1);
        assertEquals(runs, 1);
      }
    });
  });
});

describe("a function whose callers replace its eggs in many ways", () => {
  const zero = give(0);
  const table = { a: zero, b: zero, c: zero, d: zero, e: zero };
  const hatchSum = () =>
    hatchEggs(table, ({ a, b, c, d, e }) => a + b + c + d + e);
  /** The bits of each number say which eggs are replaced. */
  const callInWays = (fn: unknown, ways: number) => async () => {
    for (let way = 0; way < ways; way++) {
      const entries = Object.keys(table)
        .map((key, at) => [key, way & 2 ** at || undefined]);
      assertEquals(await send(fn, Object.fromEntries(entries)), way);
    }
  };

  it("keeps 16 plans", () => assertSettles(callInWays(hatchSum(), 16)));

  it("keeps no more than that", async () => {
    const callAll = callInWays(hatchSum(), 17);
    await thrice(callAll);
    assert(await compilesIn(callAll) > 0);
  });
});

describe("a nest that serves warm calls", () => {
  it("needs no compiling for any value that it has built", async () => {
    await using nest = new Nest();
    const [one, two] = [1, 2].map((value) => nest.share(give(value)));
    const fn = hatchEggs({ one, two }, ({ one, two }) => one + two);
    await assertSettles(async () => assertEquals(await fn(), 3));
  });
});

describe("a default that is a call, and may be an egg", () => {
  const obtain = Egg;
  const makeId = (prefix = "") => `${prefix}id`;
  // A minifier could have given this name to Egg.
  const m = makeId;
  const prefix = "#";

  it("soon needs no compiling, whether it is one or not", async () => {
    const getDb = give("db");
    const providers = [
      (db = obtain(getDb)) => db,
      (id = makeId("#")) => id,
      (id = m(prefix)) => id,
      ({ db = obtain(getDb), id = makeId("#") }) => db + id,
      ({ id = makeId("#"), db = obtain(getDb) }) => db + id,
      (id = makeId("#"), db = obtain(getDb)) => db + id,
    ] as ((keys: never) => string)[];
    for (const provider of providers) {
      const fn = hatchEggs(provider);
      await assertSettles(() =>
        send(fn, ...(`${provider}`.includes("{") ? [{}] : []))
      );
    }
    for (
      const provider of [(db = obtain(getDb)) => db, (id = makeId("#")) => id]
    ) {
      await assertSettles(hatchEggs({ provider }, () => {}));
    }
  });

  it("is refused in every strict call, if it turns out to be none", () => {
    const strict = hatchEggs.with({ strict: true });
    let fn: (() => unknown) | undefined;
    // Where a runtime inlines `m`, the refusal comes as the function is made.
    const ids = { prefix };
    const call = () => (fn ??= strict((id = m(ids.prefix)) => id))();
    return thrice(() => failsWith(call, "invalid"));
  });

  it("has its async provider awaited, from the first call on", () => {
    const getId = async (id = m(prefix)) => await id;
    const fn = hatchEggs({ getId }, ({ getId }) => [getId]);
    return thrice(async () => assertEquals(await fn(), ["#id"]));
  });

  it("keeps no later provider of a concurrent call waiting", () => {
    let started = gate();
    const waits = async (id = m(prefix)) => await started.opened ?? id;
    const starts = () => started.open();
    const fn = hatchEggs.with({ concurrent: true })(
      { waits, starts },
      ({ waits }) => waits,
    );
    return thrice(async () => {
      started = gate();
      assertEquals(await fn(), "#id");
    });
  });
});

describe("a default that runs code in front of an egg", () => {
  it("runs once in a warm call", async () => {
    let runs = 0;
    const getDb = give("db");
    const fn = hatchEggs((_run = ++runs, db = Egg(getDb)) => db);
    await thrice(fn);
    runs = 0;
    assertEquals([await fn(), runs], ["db", 1]);
  });
});

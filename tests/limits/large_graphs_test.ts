import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  inAsyncModes,
  rejectsWith,
  send,
  thrice,
  throwsWith,
} from "../support/helpers.ts";

const LIMIT = 1000;

type Count = () => number;

/** Each makes one hatched function, so that a second run of it is warm. */
const MODES: Record<string, (provider: Count) => () => Promise<unknown>> = {
  sequential: (provider) => hatchEggs((value = Egg(provider)) => value),
  concurrent: (provider) =>
    hatchEggs.with({ concurrent: true })((value = Egg(provider)) => value),
  sync(provider) {
    const fn = hatchEggs.sync((value = Egg(provider)) => value);
    return async () => await fn();
  },
  nest: (provider) => async () => {
    const nest = new Nest();
    try {
      return await nest.hatch(provider);
    } finally {
      await nest[Symbol.asyncDispose]();
    }
  },
};

function chain(depth: number, link: (below: Count) => unknown): Count {
  let top = () => 1;
  for (let level = 1; level < depth; level++) top = link(top) as Count;
  return top;
}

function countDown(from: number): number[] {
  return Array.from({ length: from }, (_, index) => from - index);
}

const plainLink = (below: Count) => (value = Egg(below)) => value + 1;

for (const [mode, prepare] of Object.entries(MODES)) {
  describe(`limits, ${mode}`, () => {
    it("hatches a chain 1,000 deep", () => {
      const run = prepare(chain(LIMIT, plainLink));
      return thrice(async () => assertEquals(await run(), LIMIT));
    });

    it("closes a chain 1,000 deep in reverse", () => {
      const closed: number[] = [];
      const syncLink = (below: Count) =>
        function* (value = Egg(below)) {
          yield value + 1;
          closed.push(value);
        };
      const asyncLink = (below: Count) =>
        async function* (value = Egg(below)) {
          yield value + 1;
          closed.push(value);
        };
      const run = prepare(chain(LIMIT, mode === "sync" ? syncLink : asyncLink));
      return thrice(async () => {
        assertEquals(await run(), LIMIT);
        assertEquals(closed.splice(0), countDown(LIMIT - 1));
      });
    });

    it("refuses a chain 1,001 deep", () => {
      const run = prepare(chain(LIMIT + 1, plainLink));
      return thrice(() => rejectsWith(run, "depth"));
    });

    it("refuses a chain with no end", () => {
      const endless = (): Count => (value = Egg(endless())) => value;
      return rejectsWith(prepare(endless()), "depth").then(() => {});
    });

    it("hatches a table of 1,000", () => {
      const numbers = countDown(LIMIT);
      const table = Object.fromEntries(numbers.map((n) => [`n${n}`, () => n]));
      const all = hatchEggs(table, (values) => Object.values(values));
      const run = prepare(all as never);
      return thrice(async () => assertEquals(await run(), numbers));
    });

    it("runs each provider of a stack of diamonds once", () => {
      const diamonds = 333;
      let runs = 0;
      const run = prepare(chain(diamonds + 1, (below) => {
        const left = (value = Egg(below)) => (runs++, value);
        const right = (value = Egg(below)) => (runs++, value);
        return (a = Egg(left), b = Egg(right)) => (runs++, (a + b) / 2 + 1);
      }));
      return thrice(async () => {
        runs = 0;
        assertEquals([await run(), runs], [diamonds + 1, 3 * diamonds]);
      });
    });
  });
}

describe("limits of lazy eggs", () => {
  const lazyLink =
    (below: Count) => async (open = Egg(below, { lazy: true })) =>
      await open() + 1;

  inAsyncModes("hatches a chain 1,000 deep", async (hatch) => {
    const top = chain(LIMIT, lazyLink);
    assertEquals(await hatch((value = Egg(top)) => value)(), LIMIT);
  });

  it("refuses a chain 1,001 deep", async () => {
    const top = chain(LIMIT + 1, lazyLink);
    await rejectsWith(hatchEggs((value = Egg(top)) => value), "depth");
  });
});

describe("limits of arounds", () => {
  function tableOf(size: number, isSync: boolean) {
    const closed: number[] = [];
    const lend = (n: number) => (use: () => unknown) => {
      if (!isSync) {
        return (use() as Promise<void>).finally(() => closed.push(n));
      }
      try {
        return use();
      } finally {
        closed.push(n);
      }
    };
    const table = Object.fromEntries(
      countDown(size).reverse().map((
        n,
      ) => [`n${n}`, () => Egg.around<void>(lend(n))]),
    );
    return { table, closed };
  }

  inAsyncModes("closes a table of 1,000 in reverse", async (hatch) => {
    const { table, closed } = tableOf(LIMIT, false);
    assertEquals(await hatch(table, () => "done")(), "done");
    assertEquals(closed, countDown(LIMIT));
  });

  it("takes 500 in a sync call, and closes them if there are more", () => {
    const fitting = tableOf(500, true);
    assertEquals(hatchEggs.sync(fitting.table, () => "done")(), "done");
    assertEquals(fitting.closed, countDown(500));

    const { table, closed } = tableOf(501, true);
    throwsWith(hatchEggs.sync(table, () => {}), "depth", "500");
    assertEquals(closed, countDown(500));
  });
});

describe("the message of a missing key", () => {
  it("stays short and on its lines, whatever the caller sends", async () => {
    const fn = hatchEggs({ user: ({ id }: { id: number }) => id }, () => {});
    const keys = [
      "a\nforged line",
      "b".repeat(10_000),
      ...countDown(10_000).map((n) => `k${n}`),
    ];
    const sent = Object.fromEntries(keys.map((key) => [key, 1]));
    const { message } = await rejectsWith(
      () => send(fn, sent),
      "missing",
      "a?forged",
      "…",
    );
    assert(message.length < 1000, message);
    assertEquals(message.split("\n").length, 2);
  });
});

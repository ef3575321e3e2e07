import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { rejectsWith, thrice } from "./support/helpers.ts";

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

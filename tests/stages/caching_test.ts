// Compiling cannot be seen from outside, so these tests import by path.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spy, stub } from "@std/testing/mock";
import { Egg } from "../../src/api/egg.ts";
import { hatchEggs } from "../../src/api/hatch_eggs.ts";
import { Compiler } from "../../src/compile/mod.ts";
import { recorder, send, thrice } from "../support/helpers.ts";

const MODES = {
  sequential: hatchEggs,
  concurrent: hatchEggs.with({ concurrent: true }),
  strict: hatchEggs.with({ strict: true }),
  sync: hatchEggs.sync,
} as unknown as Record<string, typeof hatchEggs>;

async function compilesIn(work: () => unknown) {
  const { prototype } = Compiler;
  using compile = stub(prototype, "compile", prototype.compile);
  await work();
  return compile.calls.length;
}

/** Expects the first calls to compile, and later ones not to. */
async function assertSettles(call: () => unknown) {
  assert(await compilesIn(() => thrice(call)) > 0);
  assertEquals(await compilesIn(() => thrice(call)), 0);
}

/** A function with exactly this text, whose free variables are `scope`'s keys. */
function compiled(
  text: string,
  scope: object,
): (...args: unknown[]) => unknown {
  return new Function("scope", `with (scope) return ${text}`)(scope);
}

const getDb = () => "db";
const getRepo = (db = Egg(getDb)) => db;

for (const [mode, hatch] of Object.entries(MODES)) {
  describe(`a warm ${mode} call`, () => {
    it("does not compile, in any form", async () => {
      const table = hatch({ getRepo }, ({ getRepo }) => getRepo);
      await assertSettles(hatch((repo = Egg(getRepo)) => repo));
      await assertSettles(hatch(({ repo = Egg(getRepo) }) => repo));
      await assertSettles(table);
      await assertSettles(hatch((joined = Egg(table)) => joined));
      await assertSettles(hatch.with({ before: [getRepo] })(() => {}));
    });

    it("does not compile for an object with a hatch method", () => {
      const source = { hatch: getDb };
      return assertSettles(hatch((db = Egg(source)) => db));
    });

    it("does not compile again when an optional key is first sent", async () => {
      const getPage = ({ skip = 0 }) => skip;
      const fn = hatch({ getPage }, ({ getPage }) => getPage);
      await assertSettles(fn);
      assertEquals(await compilesIn(() => send(fn, { skip: 1 })), 0);
    });

    it("does not mistake a fixed egg for a closure with its text", async () => {
      const make = (name: string) => () => name;
      const lasting = make("lasting");
      const choose = (name: string) => name ? make(name) : lasting;
      const fn = hatch((
        { name = "" },
        chosen = Egg(choose(name)),
        fixed = Egg(wrap),
      ) => [chosen, fixed]);
      function wrap(value = Egg(lasting)) {
        return value;
      }
      for (const name of ["", "", "new", "", "other"]) {
        assertEquals(await fn({ name }), [name || "lasting", "lasting"]);
      }
    });

    it("does not compile for an override in force", async () => {
      const fn = hatch((repo = Egg(getRepo)) => repo);
      await fn();
      await Egg.override(getDb, () => "fake", () => assertSettles(fn));
      using _ = Egg.override(getDb, () => "fake");
      await assertSettles(fn);
    });

    it("does not compile for a rest key, or for mocks", async () => {
      const readAll = ({ ...all }) => all;
      const rest = hatch({ readAll }, ({ readAll }) => readAll);
      let id = 0;
      await assertSettles(async () => {
        assertEquals(await send(rest, { id: ++id }), { id });
      });

      const replaced = hatch((repo = Egg(getRepo)) => repo);
      await assertSettles(() => Promise.all([replaced("fake"), replaced()]));

      const spied = spy(getDb);
      const fn = hatch((repo = Egg(getRepo)) => repo);
      using _ = Egg.override(getDb, spied);
      await assertSettles(fn);
      assertEquals(spied.calls.length, 6);
    });

    it("evaluates an egg's argument once, and to check it if concurrent", async () => {
      const expected = mode === "concurrent" ? 2 : 1;
      let reads = 0;
      const scope = {
        Egg,
        readAll: ({ ...all }) => all,
        get getDb() {
          reads++;
          return getDb;
        },
      };
      const text = "({ all = Egg(readAll), db = Egg(getDb) }) => db";
      const fn = hatch(compiled(text, scope));
      async function readsPerCall(keys: object) {
        await thrice(() => fn(keys));
        reads = 0;
        await fn(keys);
        return reads;
      }
      assertEquals(await readsPerCall({ id: 1 }), expected);
      assertEquals(await readsPerCall({ all: "fake" }), expected);
      using _ = Egg.override(getDb, () => "fake");
      assertEquals(await readsPerCall({}), expected);
    });

    it("follows a CommonJS export that changes", async () => {
      const db_1 = { getDb };
      const text = "(db = (0, egg_1.Egg)(db_1.getDb)) => db";
      const provider = compiled(text, { egg_1: { Egg }, db_1 });
      const forms = [hatch(provider), hatch((db = Egg(provider)) => db)];
      for (const fn of forms) await assertSettles(fn);
      for (const name of ["mock", "other", "db"]) {
        db_1.getDb = name === "db" ? getDb : () => name;
        for (const fn of forms) {
          await thrice(async () => assertEquals(await fn(), name));
        }
      }
    });

    it("opens only the provider that this.source holds", async () => {
      const { syncResource, expect } = recorder();
      const [a, b] = ["a", "b"].map(syncResource);
      const read = hatch(
        function (this: { source: typeof a }, value = Egg(this.source)) {
          return value;
        },
      );
      const [first, second] = [{ source: a, read }, { source: b, read }];
      async function assertOpens(owner: typeof first, name: string) {
        assertEquals(await owner.read(), name);
        expect(`open ${name}`, `commit ${name}`);
      }
      await assertSettles(async () => {
        await assertOpens(first, "a");
        await assertOpens(second, "b");
      });
      first.source = b;
      await assertOpens(first, "b");
    });

    it("opens only the provider that a user's member holds", async () => {
      const { syncResource, expect } = recorder();
      const providers = { db: syncResource("old") };
      const fn = hatch((db = Egg(providers.db)) => db);
      await thrice(async () => {
        await fn();
        expect("open old", "commit old");
      });
      providers.db = syncResource("new");
      assertEquals(await fn(), "new");
      expect("open new", "commit new");
    });
  });
}

describe("callers who send ever new keys", () => {
  it("get their own values, and no plan is kept for each", async () => {
    const readAll = ({ ...all }) => all;
    const fn = hatchEggs({ readAll }, ({ readAll }) => readAll);
    const sendAll = async () => {
      for (let id = 0; id < 200; id++) {
        const keys = { [`key${id}`]: id };
        assertEquals(await send(fn, keys), keys);
      }
    };
    const first = await compilesIn(sendAll);
    const again = await compilesIn(sendAll);
    // Either one plan serves them all, or most of theirs have been dropped.
    assert(first < 10 || again > 100, `${first} compiles, then ${again}`);
  });

  it("cause no compiling where no provider reads those keys", async () => {
    const getPage = ({ skip = 0 }) => skip;
    const fn = hatchEggs.with({ strict: true })({ getPage }, () => {});
    let id = 0;
    await assertSettles(() => send(fn, { [`key${++id}`]: id }));
  });
});

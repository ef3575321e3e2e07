// Compiling cannot be seen from outside, so these tests import by path.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg } from "../../src/api/egg.ts";
import { hatchEggs } from "../../src/api/hatch_eggs.ts";
import { Compiler } from "../../src/compile/mod.ts";
import { compiled } from "../support/compiled.ts";
import { thrice } from "../support/helpers.ts";

const getDb = () => "db";

async function compilesIn(work: () => unknown) {
  const { prototype } = Compiler;
  using compile = stub(prototype, "compile", prototype.compile);
  await work();
  return compile.calls.length;
}

/** Whether a call still compiles after it has been made a few times. */
async function keepsCompiling(call: () => unknown) {
  await thrice(call);
  return await compilesIn(() => thrice(call)) > 0;
}

describe("eggs that are variables", () => {
  it("are all known before the first call starts", async () => {
    const getApi = () => "api";
    const fn = hatchEggs((
      id: number,
      size = 1,
      db = Egg(getDb),
      { page = 2, api = Egg(getApi) } = {},
    ) => [id, size, db, page, api]);
    const call = async () => assertEquals(await fn(0), [0, 1, "db", 2, "api"]);
    assertEquals(await compilesIn(call), 1);
  });

  it("are not asked for again behind a default that runs code", async () => {
    let runs = 0;
    const count = () => ++runs;
    const fn = hatchEggs((_run = count(), db = Egg(getDb)) => db);
    await fn();
    runs = 0;
    await thrice(fn);
    assertEquals(runs, 3);
  });
});

describe("an egg that is a member of this", () => {
  it("is read without evaluating the defaults before it", async () => {
    let reads = 0;
    const scope = {
      Egg,
      get getDb() {
        reads++;
        return getDb;
      },
    };
    const list =
      "db = Egg(getDb), id = 1, own = Egg(this.source), now = Date.now()";
    const fn = hatchEggs(compiled(`function (${list}) {}`, scope));
    const call = () => fn.call({ source: () => "own" });
    await thrice(call);
    reads = 0;
    await call();
    assertEquals(reads, 1);
  });
});

describe("a guess that a default is no egg", () => {
  it("is kept while nothing speaks against it", async () => {
    const scope = { parse: Number, text: "1" };
    const getPage = compiled("({ page = parse(text) }) => page", scope);
    const fn = hatchEggs({ getPage }, ({ getPage }) => getPage);
    const call = async () => assertEquals(await fn({ page: 2 } as never), 2);
    assert(!await keepsCompiling(call));
  });
});

describe("a provider that is made anew in each call", () => {
  it("is compiled for each call, and keeps its variables", async () => {
    const make = (id: number) => (db = Egg(getDb)) => db + id;
    const fns = [
      hatchEggs((id: number, value = Egg(make(id))) => value),
      hatchEggs((id: number, value = Egg(() => "db" + id)) => value),
    ];
    for (const fn of fns) {
      let id = 0;
      const call = async () => assertEquals(await fn(++id), "db" + id);
      assert(await keepsCompiling(call));
    }
  });
});

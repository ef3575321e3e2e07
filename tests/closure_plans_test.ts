// Compiling cannot be seen from outside, so these tests import by path.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg } from "../src/api/egg.ts";
import { hatchEggs } from "../src/api/hatch_eggs.ts";
import { Compiler } from "../src/compile/mod.ts";
import { compiled } from "./support/compiled.ts";
import { thrice } from "./support/helpers.ts";

const getDb = () => "db";

/** Whether a call still compiles after it has been made a few times. */
async function keepsCompiling(call: () => unknown) {
  await thrice(call);
  const { prototype } = Compiler;
  using compile = stub(prototype, "compile", prototype.compile);
  await thrice(call);
  return compile.calls.length > 0;
}

describe("a provider that is made anew in each call", () => {
  it("shares a plan with others of its text, and keeps its variables", async () => {
    const make = (id: number) => (db = Egg(getDb)) => db + id;
    const fns = [
      hatchEggs((id: number, value = Egg(make(id))) => value),
      hatchEggs((id: number, value = Egg(() => "db" + id)) => value),
    ];
    for (const fn of fns) {
      let id = 0;
      const call = async () => assertEquals(await fn(++id), "db" + id);
      assert(!await keepsCompiling(call));
    }
  });

  it("is not remembered for each of endlessly many texts", async () => {
    const fn = hatchEggs((id: number, value = Egg(compiled(`() => ${id}`))) =>
      value
    );
    const callAll = async () => {
      for (let id = 0; id < 12; id++) assertEquals(await fn(id), id);
    };
    assert(await keepsCompiling(callAll));
  });
});

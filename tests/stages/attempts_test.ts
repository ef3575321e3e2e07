// What a running call keeps of its lazy eggs' attempts. The heap itself is
// checked in tests/properties/retention_test.ts.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { NO_OVERRIDES } from "../../src/compile/mod.ts";
import { infoOf } from "../../src/discover/mod.ts";
import { createProgram, prepareCall, startCall } from "../../src/run/mod.ts";
import { failureOf, raise, tick } from "../support/helpers.ts";

/** Runs one call, and gives what is left in its values and its graph. */
async function leftBy(hatched: object, ...args: unknown[]) {
  const call = prepareCall(createProgram(infoOf(hatched)), undefined, args);
  await startCall(call, NO_OVERRIDES);
  const { graph, entries } = call.compiler!;
  const nodes = [...graph.reach(entries.map(({ node }) => node)).keys()];
  return {
    values: Object.keys(call.values).length,
    nodes: nodes.map(({ name }) => name).sort(),
    borrowers: nodes.reduce(
      (sum, node) => sum + (graph.entryOf(node)?.borrowers.size ?? 0),
      0,
    ),
  };
}

const getDb = () => "db";

describe("failed attempts", () => {
  it("leave nothing behind, however many there are", async () => {
    const getUser = ({ token }: { token: string }, _db = Egg(getDb)) =>
      raise(token);
    const retry = hatchEggs(async function retry(
      { times }: { times: number },
      _db = Egg(getDb),
      user = Egg(getUser, { lazy: true }),
    ) {
      for (let at = 0; at < times; at++) await failureOf(user);
    });
    for (const times of [1, 5]) {
      assertEquals(await leftBy(retry, { times, token: "bad" }), {
        values: 3,
        nodes: ["getDb", "getUser", "retry"],
        borrowers: 0,
      });
    }
  });

  it("stay on record while another attempt uses what they opened", async () => {
    const getPool = (db = Egg(getDb)) => db;
    const getUser = (_pool = Egg(getPool)) => tick().then(() => raise("no"));
    const getNotes = (pool = Egg(getPool)) => pool;
    const race = hatchEggs(function race(
      _db = Egg(getDb),
      user = Egg(getUser, { lazy: true }),
      notes = Egg(getNotes, { lazy: true }),
    ) {
      return Promise.all([failureOf(user), notes()]);
    });
    // The failed attempt's pool still borrows the database.
    assertEquals((await leftBy(race)).borrowers, 2);
  });
});

import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  errorsIn,
  gate,
  recorder,
  rejectsWith,
  thrice,
  tick,
} from "../support/helpers.ts";

const hatch = hatchEggs.with({ concurrent: true });

describe("concurrent", () => {
  it("opens independent eggs together, from the first call on", () => {
    const { log, expect } = recorder();
    const [a, b, c] = ["a", "b", "c"].map((name) => async () => {
      log.push(name);
      await tick();
      log.push("done");
      return name;
    });
    const nested = (x = Egg(a), y = Egg(b)) => x + y;
    const forms = [
      hatch((x = Egg(a), y = Egg(b), z = Egg(c)) => x + y + z),
      hatch(({ xy = Egg(nested), z = Egg(c) }) => xy + z),
      hatch({ a, b, c }, ({ a, b, c }) => a + b + c),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await fn(), "abc");
        expect("a", "b", "c", "done", "done", "done");
      }
    });
  });

  it("waits for what is shared, wired by name or read by a default", () => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const left = (db = Egg(getDb)) => `left ${db}`;
    const right = async (db = Egg(getDb)) => await `right ${db}`;
    const byName = (
      { first, ...rest }: Record<string, string>,
    ) => [first, rest.second];
    const fn = hatch((
      first = Egg(left),
      second = Egg(right),
      named = Egg(byName),
      size = second.length,
      read = Egg(() => first + size),
    ) => [named, read]);
    return thrice(async () => {
      assertEquals(await fn(), [["left db", "right db"], "left db8"]);
      expect("open db", "commit db");
    });
  });

  it("goes on past a provider that waits for a name", async () => {
    const { open, opened } = gate();
    const getOne = () => 1;
    const fn = hatch({
      slow: () => opened.then(() => 2),
      sum: ({ slow }: { slow: number }, one = Egg(getOne)) => slow + one,
      last: () => open(),
    }, ({ sum }) => sum);
    assertEquals(await fn(), 3);
  });

  it("reports a circle", async () => {
    const getHen = (
      _wait = Egg(() => tick()),
      egg: unknown = Egg(getEgg),
    ): unknown => egg;
    const getEgg = (hen: unknown = Egg(getHen)): unknown => hen;
    await rejectsWith(hatch({ getHen, getEgg }, () => {}), "circular");
  });

  it("awaits and closes what is still opening when one fails", async () => {
    const { resource, expect, log } = recorder();
    const { open, opened } = gate();
    const [first, second] = [new Error("first"), new Error("second")];
    const slow = () => opened.then(resource("slow"));
    const call = assertRejects(hatch({
      slow,
      dependant: (_slow = Egg(slow)) => log.push("never"),
      early: () => Promise.reject(first),
      late: () => opened.then(() => Promise.reject(second)),
    }, () => log.push("never")));
    await tick();
    open();
    assertEquals(errorsIn(await call), [first, second]);
    expect("open slow", "rollback slow");
  });

  it("does so when a later egg throws at once", async () => {
    const { resource, expect } = recorder();
    const slow = () => tick().then(resource("slow"));
    const broken = () => JSON.parse("{");
    await assertRejects(hatch({ slow, broken }, () => {}), SyntaxError);
    expect("open slow", "rollback slow");
  });

  it("closes a dependant before what it depends on", async () => {
    const { resource, expect } = recorder();
    const getDb = () => tick().then(resource("db"));
    const getTx = (_db = Egg(getDb)) => resource("tx")();
    await hatch({ getTx, log: resource("log") }, () => {})();
    expect(
      "open log",
      "open db",
      "open tx",
      "commit tx",
      "commit db",
      "commit log",
    );
  });
});

import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { recorder, thrice, throwsWith } from "../support/helpers.ts";

describe("Egg.override", () => {
  const getDb = () => "real";
  const getRepo = (db = Egg(getDb)) => db;
  const read = hatchEggs((repo = Egg(getRepo)) => repo);

  it("reaches any depth of a warm function, with any kind of provider", async () => {
    const { resource, expect } = recorder();
    await thrice(read);
    {
      using _ = Egg.override(getDb, resource("fake"));
      assertEquals(await read(), "fake");
      expect("open fake", "commit fake");
      assertEquals(
        await hatchEggs({ db: new Egg(getDb) }, ({ db }) => db)(),
        "fake",
      );
    }
    assertEquals(await read(), "real");
  });

  it("nests, and is undone in any order", async () => {
    const [a, b, c] = ["a", "b", "c"].map((name) =>
      Egg.override(getDb, () => name)
    );
    const seen = [await read()];
    for (const override of [b, c, c, a]) {
      override[Symbol.dispose]();
      seen.push(await read());
    }
    assertEquals(seen, ["c", "c", "a", "a", "real"]);
  });

  it("runs only the replacement's dependencies, once", async () => {
    const { resource, expect } = recorder();
    const [real, fake] = [resource("real"), resource("fake")];
    const getApi = (socket = Egg(real)) => socket;
    using _ = Egg.override(getApi, (socket = Egg(fake)) => socket);
    await hatchEggs({ a: getApi, b: getApi }, () => {})();
    expect("open fake", "commit fake");
  });

  it("gives the original to a replacement that asks for it", async () => {
    using _ = Egg.override(getDb, (db = Egg(getDb)) => `${db}!`);
    const both = hatchEggs((
      repo = Egg(getRepo),
      db = Egg(getDb),
    ) => [repo, db]);
    await thrice(async () => assertEquals(await both(), ["real!", "real!"]));
  });

  it("runs a replacement once that an expression gives too", async () => {
    let runs = 0;
    const fake = () => `run ${++runs}`;
    const pick = () => fake;
    using _ = Egg.override(getDb, fake);
    const both = hatchEggs((a = Egg(pick()), b = Egg(getDb)) => [a, b]);
    assertEquals(await both(), ["run 1", "run 1"]);
  });

  it("replaces a nest's provider without spoiling the nest", async () => {
    await using nest = new Nest();
    const shared = nest.share(getDb);
    const fn = hatchEggs((db = Egg(shared)) => db);
    await thrice(fn);
    for (const replaced of [getDb, shared]) {
      using _ = Egg.override(replaced, () => "fake");
      assertEquals(await fn(), "fake");
    }
    assertEquals(await fn(), "real");
  });

  it("refuses what is not a provider", () => {
    throwsWith(() => Egg.override(getDb, "fake" as never), "invalid");
    throwsWith(
      () => Egg.override(undefined as never, getDb as never),
      "invalid",
    );
  });
});

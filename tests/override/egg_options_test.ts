// An overridden egg keeps the more careful of its own and the replacement's options.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { recorder, rejectsWith } from "../support/helpers.ts";

const strict = hatchEggs.with({ strict: true });
const getReal = (): unknown => "real";

describe("the options of an overridden egg", () => {
  it("use the cache only if both do", async () => {
    const cases = [[true, true, 1], [true, false, 2], [
      false,
      true,
      2,
    ]] as const;
    for (const [ours, theirs, expected] of cases) {
      let runs = 0;
      const egg = new Egg(getReal, { useCache: ours });
      const fake = new Egg(() => ++runs, { useCache: theirs });
      using _ = Egg.override(getReal, fake);
      await hatchEggs({ first: egg, second: egg }, () => {})();
      assertEquals(runs, expected);
    }
  });

  it("dispose only if neither forbids it", async () => {
    const { disposable, log } = recorder();
    for (const ours of [undefined, true, false]) {
      for (const theirs of [undefined, true, false]) {
        const egg = new Egg(getReal, { dispose: ours });
        const fake = new Egg(() => disposable("fake"), { dispose: theirs });
        using _ = Egg.override(getReal, fake);
        await hatchEggs({ egg }, () => {})();
        const isSpared = ours === false || theirs === false;
        assertEquals(log.splice(0), isSpared ? [] : ["dispose fake"]);
      }
    }
  });

  it("let a pool lend again if either allows it", async () => {
    const { disposable, expect } = recorder();
    for (const [ours, theirs] of [[true, undefined], [undefined, true]]) {
      const client = disposable("client");
      const fn = strict({ egg: new Egg(getReal, { dispose: ours }) }, () => {});
      const fake = new Egg(() => client, { dispose: theirs });
      using _ = Egg.override(getReal, fake);
      await fn();
      await fn();
      expect("dispose client", "dispose client");
    }
  });

  it("are perCall if either is", async () => {
    for (const ours of [true, false]) {
      await using nest = new Nest();
      const egg = new Egg(getReal, { perCall: ours });
      using _ = Egg.override(getReal, new Egg(() => 0, { perCall: !ours }));
      await rejectsWith(() => nest.hatch(egg), "invalid", "perCall");
    }
  });
});

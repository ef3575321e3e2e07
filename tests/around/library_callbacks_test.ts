// What a library that lends a value to a callback sees, and may get wrong.
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs } from "@egg/egg";
import {
  errorsIn,
  failsWith,
  failureOf,
  gate,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  thrice,
  tick,
} from "../support/helpers.ts";

const failure = new Error("failed");

describe("a library that misuses the callback", () => {
  inAllModes("is told that it never called back", async (hatch) => {
    const silent = () => Egg.around(() => {});
    await failsWith(hatch({ silent }, () => {}), "invalid", "never called");
  });

  inAsyncModes("is told that it did not wait", async (hatch) => {
    const hasty = () => Egg.around<void>((use) => void use());
    const fn = hatch({ hasty }, () => tick());
    await failsWith(fn, "invalid", "returned before");
  });

  inAllModes("fails the call once by calling twice", async (hatch) => {
    const twice = () => Egg.around<void>((use) => [use(), use()][1]);
    const error = await failsWith(
      hatch({ twice }, () => {}),
      "invalid",
      "twice",
    );
    assertEquals("cause" in error, false);
  });

  inAsyncModes("leaves no rejection by ignoring a refusal", async (hatch) => {
    const twice = () => Egg.around<void>((use) => [use(), use()][0]);
    await failsWith(hatch({ twice }, () => tick()), "invalid", "twice");
    await tick();
  });

  inAsyncModes("adds no error by passing on an old one", async (hatch) => {
    const other = new Error("other");
    const stubborn = () =>
      Egg.around<void>(async (use) => {
        const first = await failureOf(use);
        const second = await failureOf(use);
        await failureOf(use);
        throw [first, second][passed];
      });
    let passed = 0;
    for (; passed < 2; passed++) {
      const fn = hatch({ stubborn }, () => raise(other));
      await failsWith(fn, "invalid", "twice");
    }
  });

  it("runs no body of a sync call by calling back late", async () => {
    const { step, expect } = recorder();
    let callBack!: () => unknown;
    const late = () => Egg.around<void>((use) => void (callBack = use));
    await failsWith(hatchEggs.sync({ late }, step("body")), "invalid");
    await failsWith(callBack, "invalid", "too late");
    expect();
  });
});

describe("an async library in a sync call", () => {
  async function reportsOf(lend: (use: () => unknown) => Promise<unknown>) {
    using report = stub(console, "error");
    const fn = hatchEggs.sync({ tx: () => Egg.around<void>(lend) }, () => {});
    await failsWith(fn, "async", "tx");
    await tick();
    return report.calls.map(({ args }) => args[1]);
  }

  it("has a failure of its own reported", async () => {
    assertEquals(await reportsOf(() => Promise.reject(failure)), [failure]);
  });

  it("causes no report by passing on the refusal", async () => {
    assertEquals(await reportsOf((use) => Promise.resolve().then(use)), []);
  });
});

describe("a library in a sync call", () => {
  it("adds no error by passing on an old one", () => {
    const retry = () =>
      Egg.around<void>((use) => {
        const first = assertThrows(use);
        assertThrows(use);
        throw first;
      });
    const fn = hatchEggs.sync({ retry }, () => raise(failure));
    return thrice(() => failsWith(fn, "invalid", "twice"));
  });

  it("may throw undefined after the body", () => {
    const { syncResource, expect } = recorder();
    const tx = () => Egg.around<void>((use) => raise(void use()));
    const fn = hatchEggs.sync({ db: syncResource("db"), tx }, () => {});
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), undefined);
      expect("open db", "rollback db");
    });
  });
});

describe("a library that gives up while a later egg is opening", () => {
  inAsyncModes("has that egg closed, and no body run", (hatch) => {
    const { log, resource, step, expect } = recorder();
    let timeout = gate();
    const tx = () =>
      Egg.around<void>((use) =>
        Promise.race([use(), timeout.opened.then(() => raise(failure))])
      );
    async function* slow(_tx = Egg(tx)) {
      timeout.open();
      await tick();
      log.push("still opening");
      yield* resource("slow")();
    }
    const fn = hatch({ slow }, step("body"));
    return thrice(async () => {
      timeout = gate();
      assertStrictEquals(await failureOf(fn), failure);
      expect("still opening", "open slow", "rollback slow");
    });
  });

  inAsyncModes("fails only the lazy egg that it lent to", (hatch) => {
    let timeout = gate();
    const tx = () =>
      Egg.around<void>((use) =>
        Promise.race([use(), timeout.opened.then(() => raise(failure))])
      );
    async function slow(_tx = Egg(tx)) {
      timeout.open();
      await tick();
    }
    const fn = hatch((open = Egg(slow, { lazy: true })) => failureOf(open));
    return thrice(async () => {
      timeout = gate();
      assertStrictEquals(await fn(), failure);
    });
  });
});

describe("a lazy egg that fails after an around has lent to it", () => {
  inAsyncModes("gets the failure of the rollback too", (hatch) => {
    const other = new Error("rollback failed");
    const tx = () =>
      Egg.around<void>((use) => failureOf(use).then(() => raise(other)));
    const failing = (_tx = Egg(tx)) => raise(failure);
    const fn = hatch((open = Egg(failing, { lazy: true })) => failureOf(open));
    return thrice(async () =>
      assertEquals(errorsIn(await fn()), [failure, other])
    );
  });

  inAsyncModes("is the one to be blamed for a retry", (hatch) => {
    const retry = () =>
      Egg.around<void>((use) => failureOf(use).then(() => use()));
    const failing = (_tx = Egg(retry)) => raise(failure);
    const fn = hatch((open = Egg(failing, { lazy: true })) =>
      failsWith(open, "invalid", "twice")
    );
    return thrice(async () => assertStrictEquals((await fn()).cause, failure));
  });
});

describe("arounds of a concurrent call", () => {
  it("nest in parameter order, however they are ready", async () => {
    const { log, expect } = recorder();
    const after = (turns: number, name: string) => async () => {
      for (let turn = 0; turn < turns; turn++) await undefined;
      return Egg.around<void>((use) => log.push(name) && use());
    };
    for (
      const turns of [[0, 9, 18], [18, 9, 0], [18, 0, 9], [9, 0, 18], [
        9,
        18,
        0,
      ]]
    ) {
      const [a, b, c] = turns.map((each, at) => after(each, "abc"[at]));
      await hatchEggs.with({ concurrent: true })({ a, b, c }, () => {})();
      expect("a", "b", "c");
    }
  });

  it("begin while later providers are still opening", () => {
    let begun = gate();
    const tx = () => Egg.around<void>((use) => [begun.open(), use()][1]);
    const slow = () => begun.opened;
    const fn = hatchEggs.with({ concurrent: true })({ tx, slow }, () => "done");
    return thrice(async () => {
      begun = gate();
      assertEquals(await fn(), "done");
    });
  });
});

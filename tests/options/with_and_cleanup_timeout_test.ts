import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs } from "@egg/egg";
import {
  gate,
  recorder,
  rejectsWith,
  throwsWith,
  tick,
} from "../support/helpers.ts";

describe("hatchEggs.with", () => {
  it("refuses a bad option at once", () => {
    const bad: unknown[] = [
      undefined,
      { parallel: true },
      { constructor: true },
      { concurrent: 1 },
      ...[0, -1, NaN, Infinity, "5"].map((cleanupTimeout) => ({
        cleanupTimeout,
      })),
      ...["yes", null, { idle: 1 }, { idleTimeout: 0 }].map((holdStreams) => ({
        holdStreams,
      })),
    ];
    for (const options of bad) {
      throwsWith(() => hatchEggs.with(options as never), "invalid");
    }
  });

  it("decorates, and adds to earlier options", async () => {
    const hatch = hatchEggs.with({ cleanupTimeout: 1 }).with({
      concurrent: true,
    });
    async function* stuck() {
      yield;
      await gate().opened;
    }
    class Service {
      @hatch
      async run(_stuck = Egg(stuck)) {}
    }
    await rejectsWith(() => new Service().run(), "timeout");
  });
});

describe("cleanupTimeout", () => {
  it("names the slow cleanup, runs the rest and reports a late failure", async () => {
    const { resource, expect } = recorder();
    const { open, opened } = gate();
    const late = new Error("late");
    async function* slow() {
      yield;
      await opened;
      throw late;
    }
    using errors = stub(console, "error");
    const fn = hatchEggs.with({ cleanupTimeout: 5 })(
      { a: resource("a"), slow },
      () => {},
    );
    const error = await rejectsWith(fn, "timeout", "slow", "5 ms");
    assertEquals(error.path.at(-1), "slow");
    expect("open a", "rollback a");
    open();
    await tick();
    assertStrictEquals(errors.calls[0].args[1], late);
  });

  it("leaves a quick cleanup alone", async () => {
    const { resource, expect } = recorder();
    await hatchEggs.with({ cleanupTimeout: 2 ** 30 })(
      { a: resource("a") },
      () => {},
    )();
    expect("open a", "commit a");
  });
});

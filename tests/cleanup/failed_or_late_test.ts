// Cleanup that goes wrong, or comes after its call has ended.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  errorsIn,
  failsWith,
  failureOf,
  gate,
  raise,
  recorder,
  throwsWith,
  tick,
} from "../support/helpers.ts";

const [failure, other] = [new Error("failed"), new Error("other")];

/** The failures that are written to the console during the work. */
async function reportsOf(work: () => unknown) {
  using report = stub(console, "error");
  await work();
  await tick();
  return report.calls.map(({ args }) => args[1]);
}

describe("a cleanup that fails after the body has", () => {
  async function messageWith(provider: () => unknown) {
    const fn = hatchEggs({ provider }, () => raise(failure));
    return (await failureOf(fn) as Error).message;
  }

  it("gets advice on cause only if it is a generator's", async () => {
    const ofGenerator = await messageWith(function* () {
      try {
        yield;
      } catch {
        throw other;
      }
    });
    const ofDisposer = await messageWith(() => ({
      [Symbol.dispose]: () => raise(other),
    }));
    assertStringIncludes(ofGenerator, "{ cause }");
    assertEquals(ofDisposer, "Error: other (after Error: failed)");
  });
});

describe("a fault in closing", () => {
  it("names a generator that yields twice and then overruns", async () => {
    async function* stuck() {
      try {
        yield;
        yield;
      } finally {
        await gate().opened;
      }
    }
    const fn = hatchEggs.with({ cleanupTimeout: 1 })({ stuck }, () => {});
    const [, last] = errorsIn(await failureOf(fn));
    throwsWith(() => raise(last), "timeout", "Cannot close stuck");
  });

  it("says so for a generator that yields twice", async () => {
    function* twice() {
      yield;
      yield;
    }
    await failsWith(
      hatchEggs({ twice }, () => {}),
      "invalid",
      "Cannot close twice",
    );
  });

  it("says so for a cleanup that overruns, and reports its end", async () => {
    const stuck = gate();
    async function* slow() {
      yield;
      await stuck.opened;
      throw failure;
    }
    const fn = hatchEggs.with({ cleanupTimeout: 1 })({ slow }, () => {});
    const reports = await reportsOf(async () => {
      await failsWith(fn, "timeout", "Cannot close slow", "1 ms");
      stuck.open();
    });
    assertEquals(reports, [failure]);
  });

  it("is not reported as well if it came in time", async () => {
    const getFile = () => ({
      [Symbol.asyncDispose]: () => Promise.reject(failure),
    });
    const fn = hatchEggs.with({ cleanupTimeout: 1 })({ getFile }, () => {});
    const reports = await reportsOf(async () => {
      assertEquals(await failureOf(fn), failure);
      await tick(5);
    });
    assertEquals(reports, []);
  });

  it("says so for a promise in a sync call, and reports its end", async () => {
    const getFile = () => ({ [Symbol.dispose]: () => Promise.reject(failure) });
    const fn = hatchEggs.sync({ getFile }, () => {});
    const reports = await reportsOf(() =>
      throwsWith(fn, "async", "Cannot close getFile")
    );
    assertEquals(reports, [failure]);
  });
});

describe("a promise that a sync call has refused", () => {
  const reportsFor = (late: () => Promise<unknown>) =>
    reportsOf(() => throwsWith(hatchEggs.sync({ late }, () => {}), "async"));

  it("has its failure reported", async () => {
    assertEquals(await reportsFor(() => Promise.reject(failure)), [failure]);
  });

  it("has an async value closed, with no report", async () => {
    const { log, expect } = recorder();
    const file = {
      [Symbol.asyncDispose]: () => tick().then(() => void log.push("closed")),
    };
    assertEquals(await reportsFor(() => Promise.resolve(file)), []);
    await tick();
    expect("closed");
  });

  it("does not have the refusal reported as well", async () => {
    assertEquals(await reportsFor(() => Promise.resolve("late")), []);
  });

  it("has a failure to close reported", async () => {
    const file = { [Symbol.dispose]: () => raise(failure) };
    const [report] = await reportsFor(() => Promise.resolve(file));
    assertEquals(errorsIn(report).at(-1), failure);
  });
});

describe("a sync generator", () => {
  function rowsUntil(controller: AbortController, last: () => unknown) {
    const { syncResource, expect } = recorder();
    const hatch = hatchEggs.sync.with({ signal: () => controller.signal });
    const rows = hatch({ db: syncResource("db") }, function* () {
      yield 1;
      return last();
    });
    return { rows, expect };
  }

  it("commits, and gives what it returns", () => {
    const { rows, expect } = rowsUntil(new AbortController(), () => "end");
    const iterator = rows();
    iterator.next();
    assertEquals(iterator.next(), { done: true, value: "end" });
    expect("open db", "commit db");
  });

  it("rolls back if its signal has aborted by its end", async () => {
    const controller = new AbortController();
    const { rows, expect } = rowsUntil(
      controller,
      () => controller.abort(other),
    );
    assertEquals(await failureOf(() => [...rows()]), other);
    expect("open db", "rollback db");
  });

  it("fails with its own error alone after an abort", async () => {
    const controller = new AbortController();
    const { rows, expect } = rowsUntil(controller, () => {
      controller.abort(other);
      throw failure;
    });
    assertEquals(await failureOf(() => [...rows()]), failure);
    expect("open db", "rollback db");
  });

  it("closes if it is returned by a function, and never started", () => {
    const { syncResource, expect } = recorder();
    function* count() {
      yield 1;
    }
    hatchEggs.sync({ db: syncResource("db") }, () => count())().return();
    expect("open db", "commit db");
  });
});

describe("a nest that is closing", () => {
  it("waits for a call that took a value built earlier", async () => {
    const { log, resource, expect } = recorder();
    const nest = new Nest();
    const fn = hatchEggs(
      { db: nest.share(resource("db")) },
      () => tick().then(() => log.push("body")),
    );
    await fn();
    await Promise.all([fn(), nest[Symbol.asyncDispose]()]);
    expect("open db", "body", "body", "commit db");
  });

  it("names what it refuses", async () => {
    const nest = new Nest();
    await nest[Symbol.asyncDispose]();
    const paths = [];
    for (const provider of [function getDb() {}, () => {}]) {
      paths.push((await failsWith(() => nest.hatch(provider), "closed")).path);
    }
    assertEquals(paths, [["getDb"], ["anonymous"]]);
  });

  it("starts no cleanup before its caller has the promise", async () => {
    const { syncResource, expect } = recorder();
    const nest = new Nest();
    await nest.hatch(syncResource("db"));
    const closed = nest[Symbol.asyncDispose]();
    expect("open db");
    await closed;
    expect("commit db");
  });

  it("waits for an attempt that then fails", async () => {
    const { resource, expect } = recorder();
    const nest = new Nest();
    await nest.hatch(resource("db"));
    const failed = failureOf(() =>
      nest.hatch(() => tick().then(() => raise(failure)))
    );
    await nest[Symbol.asyncDispose]();
    assertEquals(await failed, failure);
    expect("open db", "commit db");
  });
});

describe("a nest that has built a provider", () => {
  it("runs it anew for useCache: false, and keeps the first value", async () => {
    let runs = 0;
    const count = () => ++runs;
    await using nest = new Nest();
    const values = [];
    for (const useCache of [false, true, false, true]) {
      values.push(await nest.hatch(count, { useCache }));
    }
    assertEquals(values, [1, 2, 3, 2]);
  });

  it("gives a lazy egg of it a function, and others the value", async () => {
    const getDb = () => "db";
    await using nest = new Nest();
    const kinds = [];
    for (const lazy of [true, false, true, false]) {
      kinds.push(typeof await nest.hatch(new Egg(getDb, { lazy })));
    }
    assertEquals(kinds, ["function", "string", "function", "string"]);
  });
});

describe("an async function that returns a generator", () => {
  it("gives it as a plain result, after closing", async () => {
    const { resource, expect } = recorder();
    const rows = resource("rows")();
    const fn = hatchEggs({ db: resource("db") }, async () => await rows);
    assertEquals(await fn() === rows, true);
    expect("open db", "commit db");
  });
});

import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs } from "@egg/egg";
import { stopClock } from "../support/clock.ts";
import {
  errorsIn,
  gate,
  recorder,
  rejectsWith,
  tick,
} from "../support/helpers.ts";

const DONE = { done: true, value: undefined } as const;
const boom = new Error("boom");
const reason = new Error("gone");

/** Hatches a generator over one resource, and takes its first value. */
async function start(body: (log: string[]) => AsyncGenerator<unknown>) {
  const { resource, log, expect } = recorder();
  const controller = new AbortController();
  const hatch = hatchEggs.with({ signal: () => controller.signal });
  const rows: AsyncGenerator<unknown> = hatch(
    { db: resource("db") },
    async function* () {
      return yield* body(log);
    },
  )();
  await rows.next();
  expect("open db");
  return { rows, expect, abort: () => controller.abort(reason) };
}

describe("a generator whose signal aborts", () => {
  it("gives the reason, and no late value, to all who were waiting", async () => {
    const { open, opened } = gate();
    const { rows, expect, abort } = await start(async function* () {
      yield 1;
      yield await opened;
    });
    const waiting = [rows.next(), rows.next()];
    await tick();
    abort();
    open();
    const failure = { status: "rejected", reason } as const;
    assertEquals(await Promise.allSettled(waiting), [failure, failure]);
    expect("rollback db");
    assertEquals(await rows.next(), DONE);
  });

  it("is not resumed by a next() that comes while it closes", async () => {
    const { open, opened } = gate();
    const { rows, expect, abort } = await start(async function* (log) {
      try {
        yield 1;
      } finally {
        yield await opened;
        log.push("resumed");
      }
    });
    abort();
    const reading = assertRejects(() => rows.next());
    open();
    assertStrictEquals(await reading, reason);
    await tick();
    expect("rollback db");
  });

  it("fails with its own error alone, as a plain function does", async () => {
    const { open, opened } = gate();
    const { rows, expect, abort } = await start(async function* () {
      yield 1;
      await opened;
      throw boom;
    });
    const reading = assertRejects(() => rows.next());
    await tick();
    abort();
    open();
    assertStrictEquals(await reading, boom);
    expect("rollback db");
  });

  it("loses neither the reason nor an error that was thrown in", async () => {
    const { open, opened } = gate();
    const { rows, abort } = await start(async function* () {
      try {
        yield 1;
      } finally {
        await opened;
      }
    });
    const throwing = assertRejects(() => rows.throw(boom));
    await tick();
    abort();
    open();
    assertEquals(errorsIn(await throwing), [reason, boom]);
  });
});

describe("a generator's second to stop", () => {
  it("does not run for a next() that waits behind another", async () => {
    using clock = stopClock();
    const { open, opened } = gate();
    const { rows, expect } = await start(async function* () {
      yield 1;
      await opened;
      yield 2;
    });
    const waiting = Promise.all([rows.next(), rows.next()]);
    await clock.expire();
    open();
    assertEquals(await waiting, [{ done: false, value: 2 }, DONE]);
    expect("commit db");
  });

  it("does not run for a return() that waits behind another", async () => {
    using clock = stopClock();
    const { open, opened } = gate();
    const { rows, expect } = await start(async function* () {
      try {
        yield 1;
      } finally {
        await opened;
      }
    });
    const stopping = Promise.all([rows.return(1), rows.return(2)]);
    await clock.expire();
    open();
    assertEquals((await stopping).map(({ value }) => value), [1, 2]);
    expect("commit db");
  });

  it("runs for a return() that waits behind a throw()", async () => {
    using clock = stopClock();
    const { resource, expect } = recorder();
    const rows = hatchEggs({ db: resource("db") }, async function* () {
      try {
        yield 1;
      } catch {
        await gate().opened;
      }
    })();
    await rows.next();
    const throwing = rejectsWith(() => rows.throw(boom), "timeout");
    const stopping = rejectsWith(() => rows.return(7 as never), "timeout");
    await clock.expire();
    assertStrictEquals(await throwing, await stopping);
    assertEquals("cause" in await stopping, false);
    expect("open db", "rollback db");
  });

  it("does not report the thrown-in error again when it wakes", async () => {
    using clock = stopClock();
    using errors = stub(console, "error");
    const { open, opened } = gate();
    const { rows, expect } = await start(async function* (log) {
      try {
        yield 1;
        yield await opened;
      } finally {
        log.push("finally");
      }
    });
    rows.next();
    const stopping = rejectsWith(() => rows.throw(boom), "timeout");
    await clock.expire();
    await stopping;
    open();
    await tick();
    expect("rollback db", "finally");
    assertEquals(errors.calls, []);
  });
});

describe("a generator whose eggs are still hatching", () => {
  function startSlowly(afterWaiting = () => {}) {
    const { resource, expect } = recorder();
    const { open, opened } = gate();
    const table = { db: resource("db"), slow: () => opened.then(afterWaiting) };
    const rows: AsyncGenerator = hatchEggs(table, async function* () {
      yield 1;
    })();
    return { rows, first: rows.next(), open, expect };
  }

  it("may take as long as it needs while nobody stops it", async () => {
    using clock = stopClock();
    const { rows, first, open, expect } = startSlowly();
    const second = rows.next();
    await clock.expire();
    open();
    assertEquals([await first, await second], [
      { done: false, value: 1 },
      DONE,
    ]);
    expect("open db", "commit db");
  });

  it("leaves no timer if it stops in time, however often it is told", async () => {
    using clock = stopClock();
    const { rows, open, expect } = startSlowly();
    const stopping = Promise.all([rows.return(1), rows.return(2)]);
    open();
    await stopping;
    expect("open db", "commit db");
    assertEquals(clock.pending(), []);
  });

  it("has a thrown-in error, but no returned value, as the timeout's cause", async () => {
    using clock = stopClock();
    const causes = [["throw", boom], ["return", undefined]] as const;
    for (const [method, cause] of causes) {
      const { rows } = startSlowly();
      const stopping = rejectsWith(() => rows[method](boom), "timeout");
      await clock.expire();
      assertStrictEquals((await stopping).cause, cause);
      assertEquals(await rows.next(), DONE);
    }
  });

  it("reports a provider that fails after the timeout, and nothing else", async () => {
    using clock = stopClock();
    using errors = stub(console, "error");
    for (const afterWaiting of [() => {}, () => Promise.reject(boom)]) {
      const { rows, open, expect } = startSlowly(afterWaiting);
      const stopping = rejectsWith(() => rows.return(0), "timeout");
      await clock.expire();
      await stopping;
      open();
      await tick();
      expect("open db", "rollback db");
    }
    assertEquals(errors.calls.map(({ args }) => args[1]), [boom]);
  });
});

describe("a generator that has ended", () => {
  it("reports nothing that its reader has been told", async () => {
    using errors = stub(console, "error");
    const { rows } = await start(async function* () {
      yield 1;
      throw boom;
    });
    assertStrictEquals(await assertRejects(() => rows.next()), boom);
    assertEquals(errors.calls, []);
  });

  it("has given what a sync body yielded, awaited, and returned", async () => {
    const rows = hatchEggs(function* () {
      yield Promise.resolve(1);
      return "end";
    })();
    assertEquals<unknown>(await rows.next(), { done: false, value: 1 });
    assertEquals(await rows.next(), { done: true, value: "end" });
  });
});

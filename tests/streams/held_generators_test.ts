import { AsyncLocalStorage } from "node:async_hooks";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs } from "@egg/egg";
import { stopClock } from "../support/clock.ts";
import {
  errorsIn,
  failureOf,
  gate,
  recorder,
  rejectsWith,
  tick,
} from "../support/helpers.ts";

const DONE = { done: true, value: undefined } as const;

/** A hatched generator that has given one event, and waits for `wake`. */
async function startWaiting(afterWaking = () => {}) {
  const { resource, log, expect } = recorder();
  const { open: wake, opened } = gate();
  const events = hatchEggs({ db: resource("db") }, async function* () {
    try {
      yield 1;
      await opened;
      afterWaking();
      yield 2;
    } finally {
      log.push("finally");
    }
  })();
  await events.next();
  expect("open db");
  return { events, pending: events.next(), wake, expect };
}

describe("a hatched generator that is stopped while it waits", () => {
  it("succeeds if it stops within a second", async () => {
    using clock = stopClock();
    const { events, pending, wake, expect } = await startWaiting();
    const stopping = events.return();
    await tick();
    expect();
    wake();
    assertEquals(await pending, { done: false, value: 2 });
    assertEquals(await stopping, DONE);
    expect("finally", "commit db");
    assertEquals(clock.pending().length, 0);
  });

  it("is given up on after that, and rolls back", async () => {
    using clock = stopClock();
    const { events, pending, wake, expect } = await startWaiting();
    const stopping = rejectsWith(() => events.return(), "timeout", "1000 ms");
    await clock.expire();
    const error = await stopping;
    expect("rollback db");
    assertStrictEquals(await assertRejects(() => pending), error);
    assertEquals(await events.next(), DONE);
    wake();
    await tick();
    expect("finally");
  });

  it("keeps an error that was thrown in as the cause", async () => {
    using clock = stopClock();
    const { events, expect } = await startWaiting();
    const boom = new Error("boom");
    const stopping = rejectsWith(() => events.throw(boom), "timeout");
    await clock.expire();
    assertStrictEquals((await stopping).cause, boom);
    expect("rollback db");
  });

  it("reports a failure that comes after it was given up on", async () => {
    using clock = stopClock();
    using errors = stub(console, "error");
    const boom = new Error("boom");
    const { events, wake } = await startWaiting(() => {
      throw boom;
    });
    const stopping = rejectsWith(() => events.return(), "timeout");
    await clock.expire();
    await stopping;
    wake();
    await tick();
    assertEquals(errors.calls.map(({ args }) => args[1]), [boom]);
  });

  it("rolls back, without its body, if its eggs were still hatching", async () => {
    using clock = stopClock();
    const { resource, log, expect } = recorder();
    const { open, opened } = gate();
    const table = { db: resource("db"), slow: () => opened };
    const events = hatchEggs(table, async function* () {
      yield log.push("body");
    })();
    events.next();
    const stopping = rejectsWith(() => events.return(), "timeout");
    await clock.expire();
    await stopping;
    expect("open db");
    open();
    await tick();
    expect("rollback db");
  });

  it("passes return() at once to an iterator that can end its wait", async () => {
    const { resource, expect } = recorder();
    const { open, opened } = gate();
    const end = () => {
      open();
      return Promise.resolve(DONE);
    };
    const subscription = Object.assign((async function* () {})(), {
      next: () => opened.then(() => DONE),
      return: end,
    });
    const events = hatchEggs({ db: resource("db") }, () => subscription)();
    const answers = await Promise.all([events.next(), events.return()]);
    assertEquals(answers, [DONE, DONE]);
    expect("open db", "commit db");
  });
});

describe("a held generator", () => {
  it("may take as long as it needs to close after a break", async () => {
    using clock = stopClock();
    const { resource, expect } = recorder();
    const rows = hatchEggs({ db: resource("db") }, async function* () {
      try {
        yield 1;
      } finally {
        await clock.expire();
        await tick();
      }
    });
    for await (const _ of rows()) break;
    expect("open db", "commit db");
  });

  it("answers queued requests as the language's own generator does", async () => {
    const boom = new Error("boom");
    async function* count(): AsyncGenerator<unknown> {
      try {
        yield yield 1;
      } catch {
        yield "caught";
      }
      return "end";
    }
    const hatched = hatchEggs({ db: recorder().resource("db") }, count);
    const methods = ["next", "return", "throw"] as const;
    const play = (generator: AsyncGenerator, script: number) =>
      Promise.allSettled([1, 3, 9, 27, 81].map((place) => {
        const method = methods[Math.floor(script / place) % 3];
        return generator[method](method === "throw" ? boom : place);
      }));
    for (let script = 0; script < 3 ** 5; script++) {
      assertEquals(await play(hatched(), script), await play(count(), script));
    }
  });

  it("gives a failure to hatch or to commit to one reader only", async () => {
    const boom = new Error("boom");
    function* failsToCommit() {
      yield;
      throw boom;
    }
    for (const db of [() => Promise.reject(boom), failsToCommit]) {
      const rows = hatchEggs({ db }, async function* () {})();
      const [first, second] = [rows.next(), rows.next()];
      assertStrictEquals(await assertRejects(() => first), boom);
      assertEquals(await second, DONE);
    }
  });

  it("closes another hatched call that it stands for, even unread", async () => {
    const { resource, expect } = recorder();
    async function* list() {}
    const inner = hatchEggs({ db: resource("inner") }, () => list());
    const outer = hatchEggs({ db: resource("outer") }, () => inner());
    await outer().return();
    expect("open outer", "open inner", "commit inner", "commit outer");
  });

  it("is an async generator to the language", async () => {
    const { resource, expect } = recorder();
    async function* count() {
      yield 1;
    }
    const rows = hatchEggs({ db: resource("db") }, count)();
    assertEquals(`${rows}`, `${count()}`);
    assertStrictEquals(rows[Symbol.asyncIterator](), rows);
    await rows.next();
    // Node 20 and 22 give generators no dispose method.
    assertEquals(Symbol.asyncDispose in rows, Symbol.asyncDispose in count());
    await (rows[Symbol.asyncDispose]?.() ?? rows.return());
    expect("open db", "commit db");
  });

  it("steps and cleans up in the context of its first next()", async () => {
    const storage = new AsyncLocalStorage<string>();
    const seen: unknown[] = [];
    function* db() {
      yield;
      seen.push(storage.getStore());
    }
    const rows = hatchEggs({ db }, async function* () {
      try {
        for (;;) yield seen.push(storage.getStore());
      } finally {
        seen.push(storage.getStore());
      }
    })();
    await storage.run("call", () => rows.next());
    await storage.run("reader", () => rows.next());
    await storage.run("reader", () => rows.return(undefined as never));
    assertEquals(seen, ["call", "call", "call", "call"]);
  });
});

describe("a held generator with a signal", () => {
  const reason = new Error("gone");

  /** `ended` gives what the call's cleanup is failed with, if anything. */
  async function hold(
    generator: AsyncGenerator,
    controller = new AbortController(),
  ) {
    let end: (error?: unknown) => void;
    const ended = new Promise((resolve) => end = resolve);
    function* db() {
      try {
        yield;
        end();
      } catch (error) {
        end(error);
        throw error;
      }
    }
    const hatch = hatchEggs.with({ signal: () => controller.signal });
    const rows = await hatch({ db }, () => generator)();
    const abort = () => controller.abort(reason);
    return { rows, ended, abort };
  }

  it("is closed when it aborts, and tells the next reader", async () => {
    const { log, expect } = recorder();
    using errors = stub(console, "error");
    const { rows, ended, abort } = await hold(async function* () {
      try {
        yield 1;
      } finally {
        yield log.push("finally");
      }
    }());
    await rows.next();
    abort();
    assertStrictEquals(await ended, reason);
    expect("finally");
    assertStrictEquals(await assertRejects(() => rows.next()), reason);
    assertEquals(await rows.next(), DONE);
    assertEquals(errors.calls, []);
  });

  it("never starts if it has aborted already", async () => {
    const { log, expect } = recorder();
    const controller = new AbortController();
    async function* list() {
      yield log.push("body");
    }
    // Any earlier, and the call would fail before it had a generator to hold.
    const rows = hatchEggs.with({ signal: () => controller.signal })({}, () => {
      controller.abort(reason);
      return list();
    })();
    assertStrictEquals(
      await failureOf(async () => (await rows).next()),
      reason,
    );
    expect();
  });

  it("is given up on if it goes on waiting", async () => {
    using clock = stopClock();
    const { rows, ended, abort } = await hold(async function* () {
      yield await gate().opened;
    }());
    const reading = rejectsWith(() => rows.next(), "timeout");
    abort();
    await clock.expire();
    assertStrictEquals((await reading).cause, reason);
    assertStrictEquals(await ended, await reading);
  });

  it("reports a failure to close that no reader waits for", async () => {
    using errors = stub(console, "error");
    const boom = new Error("boom");
    const { rows, ended, abort } = await hold(async function* () {
      try {
        yield 1;
      } finally {
        await Promise.reject(boom);
      }
    }());
    await rows.next();
    abort();
    await ended;
    await tick();
    const reported = errors.calls.map(({ args }) => errorsIn(args[1]));
    assertEquals(reported, [[reason, boom]]);
  });

  it("leaves no listener behind", async () => {
    const controller = new AbortController();
    using added = stub(controller.signal, "addEventListener");
    using removed = stub(controller.signal, "removeEventListener");
    const { rows } = await hold(async function* () {}(), controller);
    await rows.next();
    assertEquals(added.calls.length, 1);
    assertEquals(removed.calls[0].args, added.calls[0].args);
  });
});

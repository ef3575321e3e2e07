import { getEventListeners } from "node:events";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { shortenGrace } from "../support/clock.ts";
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

const gone = new Error("the client left");

/** A client that can leave, and come again for the next call. */
function visitor() {
  let controller = new AbortController();
  return {
    signal: () => controller.signal,
    leave: (reason: unknown = gone) => controller.abort(reason),
    /** Expects the call to fail because the client left. */
    async abandons(call: () => unknown) {
      controller = new AbortController();
      assertStrictEquals(await failureOf(call), gone);
    },
  };
}

describe("signal", () => {
  inAllModes("hatches before all else, once", (hatch) => {
    const { log, step, expect } = recorder();
    const signal = () => {
      log.push("signal");
      return new AbortController().signal;
    };
    const fn = hatch.with({ before: [step("guard")] }).with({ signal })(
      { db: step("db"), signal },
      step("body"),
    );
    return thrice(async () => {
      assertEquals(await fn(), "body");
      expect("signal", "guard", "db", "body");
    });
  });

  inAllModes("starts nothing if it has aborted, for any reason", (hatch) => {
    const { step, expect } = recorder();
    const fn = hatch.with({
      context: (reason: unknown) => ({ aborted: AbortSignal.abort(reason) }),
      signal: ({ aborted }: { aborted: AbortSignal }) => aborted,
      before: [step("guard")],
    })({ db: step("db") }, step("body"));
    return thrice(async () => {
      for (const reason of [gone, "text", 0]) {
        assertStrictEquals(await failureOf(() => fn(reason)), reason);
      }
      expect();
    });
  });

  inAllModes("starts no further provider, nor the body", (hatch) => {
    const { syncResource, step, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const [tx, later, body] = [syncResource("tx"), step("later"), step("body")];
    const quit = () => leave();
    const parent = (_quit = Egg(quit)) => later();
    const route = hatch.with({ signal });
    const forms = [
      route({ tx, quit, later }, body),
      route({ tx, quit }, body),
      route({ tx, parent }, body),
      route((_tx = Egg(tx), _quit = Egg(quit), _new = Egg(step("new"))) => {}),
      route.with({ before: [tx, quit, later] })(body),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await abandons(fn);
        expect("open tx", "rollback tx");
      }
    });
  });

  inAsyncModes("awaits a provider that is opening, then closes it", (hatch) => {
    const { resource, step, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    async function* slow() {
      leave();
      await tick();
      yield* resource("slow")();
    }
    const fn = hatch.with({ signal })({ slow }, step("body"));
    return thrice(async () => {
      await abandons(fn);
      expect("open slow", "rollback slow");
    });
  });

  inAsyncModes("awaits the body, then rolls back", (hatch) => {
    const { log, resource, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const fn = hatch.with({ signal })({ tx: resource("tx") }, async () => {
      leave();
      await tick();
      log.push("body ends");
    });
    return thrice(async () => {
      await abandons(fn);
      expect("open tx", "body ends", "rollback tx");
    });
  });

  inAllModes("loses neither its reason nor the body's error", async (hatch) => {
    const { signal, leave, abandons } = visitor();
    const fn = hatch.with({ signal })((error: Error) => {
      leave();
      raise(error);
    });
    const other = new Error("other");
    const errors = errorsIn(await failureOf(() => fn(other)));
    assertEquals(errors.includes(other), true);
    await abandons(() => fn(gone));
  });

  inAllModes("does not undo a call that is already closing", async (hatch) => {
    const { syncResource, expect } = recorder();
    const { signal, leave } = visitor();
    function* late() {
      yield;
      leave();
    }
    const fn = hatch.with({ signal })(
      { tx: syncResource("tx"), late },
      () => 1,
    );
    assertEquals(await fn(), 1);
    expect("open tx", "commit tx");
  });

  inAsyncModes("rolls back a generator", (hatch) => {
    const { resource, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const tx = resource("tx");
    const rows = hatch.with({ signal })(function* (_tx = Egg(tx)) {
      yield 1;
    });
    return thrice(async () => {
      await abandons(async () => {
        for await (const _ of rows()) leave();
      });
      expect("open tx", "rollback tx");
    });
  });

  inAsyncModes("rolls back a generator that is left early", (hatch) => {
    const { resource, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const rows = hatch.with({ signal })({ tx: resource("tx") }, function* () {
      yield* [1, 2];
    });
    return thrice(async () => {
      await abandons(async () => {
        for await (const _ of rows()) return leave();
      });
      expect("open tx", "rollback tx");
    });
  });

  inAsyncModes("starts no lazy egg", (hatch) => {
    const { step, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const db = new Egg(step("db"), { lazy: true });
    const fn = hatch.with({ signal })({ db }, ({ db }) => {
      leave();
      return db();
    });
    return thrice(async () => {
      await abandons(fn);
      expect();
    });
  });

  inAsyncModes("stops a lazy egg half-way", (hatch) => {
    const { resource, step, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const [tx, later] = [resource("tx"), step("later")];
    const quit = (_tx = Egg(tx)) => leave();
    const repo = new Egg((_quit = Egg(quit)) => later(), { lazy: true });
    const fn = hatch.with({ signal })({ repo }, ({ repo }) => repo());
    return thrice(async () => {
      await abandons(fn);
      expect("open tx", "rollback tx");
    });
  });

  inAsyncModes("cancels a held stream, and rolls back", async (hatch) => {
    using _grace = shortenGrace();
    const { log, resource, expect } = recorder();
    const { signal, leave } = visitor();
    const fn = hatch.with({ signal, holdStreams: true })(
      { tx: resource("tx") },
      () => new ReadableStream({ cancel: () => void log.push("cancel") }),
    );
    const reading = (await fn()).getReader().read();
    leave();
    assertStrictEquals(await failureOf(() => reading), gone);
    await tick();
    expect("open tx", "cancel", "rollback tx");
    assertEquals(getEventListeners(signal(), "abort"), []);
  });

  inAsyncModes("cancels a stream that came too late", async (hatch) => {
    using _grace = shortenGrace();
    const { log, resource, expect } = recorder();
    const { signal, leave, abandons } = visitor();
    const route = hatch.with({ signal, holdStreams: true });
    await abandons(route({ tx: resource("tx") }, () => {
      leave();
      return new ReadableStream({ cancel: () => void log.push("cancel") });
    }));
    expect("open tx", "cancel", "rollback tx");
  });

  inAsyncModes("leaves no listener behind", async (hatch) => {
    const { signal } = visitor();
    const route = hatch.with({ signal, holdStreams: true });
    const stream = route(() => new Response("text"));
    await route(() => 1)();
    await failureOf(route(() => raise(gone)));
    await (await stream()).text();
    await (await stream()).body!.cancel();
    await tick();
    assertEquals(getEventListeners(signal(), "abort"), []);
  });

  inAsyncModes("stops only its own call", async (hatch) => {
    const { open, opened } = gate();
    const fn = hatch.with({
      context: (own: AbortController) => ({ own }),
      signal: ({ own }: { own: AbortController }) => own.signal,
    })(() => opened);
    const leaver = new AbortController();
    const calls = [fn(leaver), fn(new AbortController())];
    leaver.abort(gone);
    open();
    const outcomes = await Promise.allSettled(calls);
    assertEquals(outcomes.map(({ status }) => status), [
      "rejected",
      "fulfilled",
    ]);
  });

  inAllModes("holds when its function joins another call", (hatch) => {
    const { step, expect } = recorder();
    const signal = () => AbortSignal.abort(gone);
    const inner = hatch.with({ signal })({ db: step("db") }, step("inner"));
    const outer = hatch({ inner }, step("outer"));
    return thrice(async () => {
      assertStrictEquals(await failureOf(outer), gone);
      expect();
    });
  });

  inAllModes("still holds after another has joined it", (hatch) => {
    const { syncResource, expect } = recorder();
    const [outer, inner] = [visitor(), visitor()];
    const joined = hatch.with({ signal: inner.signal })(
      { tx: syncResource("tx") },
      () => {},
    );
    const route = hatch.with({ signal: outer.signal });
    const outerLeaves = route({ joined }, () => outer.leave());
    const innerLeaves = hatch({ joined }, () => inner.leave());
    return thrice(async () => {
      await inner.abandons(async () => {
        await outer.abandons(outerLeaves);
        await innerLeaves();
      });
      expect("open tx", "rollback tx", "open tx", "rollback tx");
    });
  });

  inAsyncModes("does not stop a nest that others wait for", async (hatch) => {
    await using nest = new Nest();
    const getConfig = () => "pool";
    const pool = nest.share((_wait = Egg(tick), name = Egg(getConfig)) => name);
    const fn = hatch.with({
      context: (own: AbortController) => ({ own }),
      signal: ({ own }: { own: AbortController }) => own.signal,
    })({ pool }, ({ pool }) => pool);
    const leaver = new AbortController();
    const calls = [failureOf(() => fn(leaver)), fn(new AbortController())];
    leaver.abort(gone);
    assertEquals(await Promise.all(calls), [gone, "pool"]);
  });

  it("refuses what is no provider of a signal", async () => {
    const signal = new AbortController().signal as never;
    await failsWith(() => hatchEggs.with({ signal }), "invalid", "signal");
    for (const value of [undefined, {}, new AbortController()]) {
      const fn = hatchEggs.with({ signal: () => value as never })(() => {});
      await failsWith(fn, "invalid", "AbortSignal");
    }
  });
});

describe("a signal that only looks like an AbortSignal", () => {
  it("may serve a function and one that joins it", () => {
    const signal = { aborted: false } as AbortSignal;
    const route = hatchEggs.with({ signal: () => signal });
    const fn = route({ inner: route(() => "joined") }, ({ inner }) => inner);
    return thrice(async () => assertEquals(await fn(), "joined"));
  });
});

describe("a signal that aborts because its request is upgraded", () => {
  inAllModes("does not fail a call that answers 101", async (hatch) => {
    const client = new AbortController();
    const upgrade = Object.defineProperty(new Response(), "status", {
      value: 101,
    });
    const fn = hatch.with({ signal: () => client.signal })(() => {
      client.abort();
      return upgrade;
    });
    assertEquals((await fn()).status, 101);
  });
});

describe("a response to a call that has aborted", () => {
  inAllModes("is dropped, and its writes with it", async (hatch) => {
    const { syncResource, expect } = recorder();
    const leaving = new AbortController();
    const route = hatch.with({ signal: () => leaving.signal });
    const save = route({ tx: syncResource("tx") }, () => {
      leaving.abort("gone");
      return new Response(null, { status: 201 });
    });
    assertEquals(await failureOf(save), "gone");
    expect("open tx", "rollback tx");
  });
});

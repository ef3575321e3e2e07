import { AsyncLocalStorage } from "node:async_hooks";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { stopClock } from "../support/clock.ts";
import {
  errorsIn,
  failsWith,
  failureOf,
  gate,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  rejectsWith,
  thrice,
  tick,
} from "../support/helpers.ts";

const boom = new Error("boom");
const storage = new AsyncLocalStorage<string>();
const where = () => storage.getStore() ?? "outside";

/** Runs the rest of the call with this name added to the async context. */
function scope(name: string) {
  return () =>
    Egg.around<void>((use) => storage.run(`${where()} > ${name}`, use));
}

/** A recorder that also makes transactions, as libraries lend them. */
function bank() {
  const parts = recorder();
  const { log } = parts;
  const transaction = (name: string) => () =>
    Egg.around<string>(async (use) => {
      await Promise.resolve();
      log.push(`begin ${name}`);
      try {
        await use(name);
      } catch (error) {
        log.push(`rollback ${name}`);
        throw error;
      }
      await Promise.resolve();
      log.push(`commit ${name}`);
    });
  return { ...parts, transaction };
}

describe("Egg.around: the rest of the call runs inside", () => {
  inAsyncModes("lends its value, in each form", (hatch) => {
    const { transaction, expect } = bank();
    const tx = transaction("tx");
    const viaAsync = async () => await tx();
    const viaHatched = hatch(() => tx());
    class Service {
      @hatch
      async method(lent = Egg(tx)) {
        return await lent;
      }
    }
    const forms = [
      hatch((lent = Egg(tx)) => lent),
      hatch(({ lent = Egg(tx) }) => lent),
      hatch({ tx, again: tx }, ({ again }) => again),
      hatch((lent = Egg(viaAsync)) => lent),
      hatch((lent = Egg(viaHatched)) => lent),
      hatch((lent = Egg(transaction("tx"))) => lent),
      hatch.with({ strict: true, before: [tx] })((lent = Egg(tx)) => lent),
      () => new Service().method(),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await fn(), "tx");
        expect("begin tx", "commit tx");
      }
    });
  });

  inAllModes("calls a method with its this and later arguments", (hatch) => {
    const db = {
      name: "db",
      transaction<T>(work: (tx: string) => T, level: string, tries: number) {
        return work(`${this.name} ${level} ${tries}`);
      },
    };
    const tx = () => Egg.around(db, "transaction", "serializable", 2);
    const fn = hatch({ tx }, ({ tx }) => tx);
    return thrice(async () => assertEquals(await fn(), "db serializable 2"));
  });

  inAllModes(
    "keeps earlier eggs and the caller out of its context",
    (hatch) => {
      const { log, expect } = recorder();
      function* note(name: string) {
        log.push(`open ${name} ${where()}`);
        yield;
        log.push(`close ${name} ${where()}`);
      }
      const early = () => note("early");
      const inScope = scope("a");
      const late = (_scope = Egg(inScope)) => note("late");
      const fn = hatch({ early, inScope, late }, where);
      return thrice(async () => {
        const result = fn();
        assertEquals(where(), "outside");
        assertEquals(await result, "outside > a");
        assertEquals(where(), "outside");
        expect(
          ...["open early outside", "open late outside > a"],
          ...["close late outside > a", "close early outside"],
        );
      });
    },
  );

  it("runs later eggs inside, whether or not they need it", () => {
    const slow = async () => await tick().then(where);
    const fn = hatchEggs({ a: scope("a"), slow, where }, (all) => all);
    const inside = "outside > a";
    return thrice(async () => {
      assertEquals(await fn(), { a: undefined, slow: inside, where: inside });
    });
  });

  inAsyncModes("nests several in parameter order", (hatch) => {
    const slow = () => tick(2).then(scope("a"));
    const nested = (_b = Egg(scope("b"))) => {};
    const fn = hatch({ slow, nested, c: scope("c") }, where);
    return thrice(async () => assertEquals(await fn(), "outside > a > b > c"));
  });

  inAsyncModes("runs an egg that takes its value by name inside", (hatch) => {
    const user = () => Egg.around<string>((use) => storage.run("in", use, "u"));
    const byName = ({ user = "" }) => `${user} ${where()}`;
    const slow = () => tick();
    const fn = hatch({ slow, user, byName }, ({ byName }) => byName);
    return thrice(async () => assertEquals(await fn(), "u in"));
  });

  inAsyncModes("wraps the caller of a function that joins", (hatch) => {
    const inner = hatch({ a: scope("a") }, where);
    const fn = hatch((seen = Egg(inner)) => [seen, where()]);
    return thrice(async () => {
      assertEquals(await fn(), ["outside > a", "outside > a"]);
    });
  });

  inAsyncModes("wraps the later guards and eggs, from before", (hatch) => {
    const { log, expect } = recorder();
    const note = () => () => log.push(where());
    const fn = hatch.with({ before: [scope("a"), note()] })(
      { egg: note() },
      note(),
    );
    return thrice(async () => {
      await fn();
      expect(...Array(3).fill("outside > a"));
    });
  });

  inAsyncModes("keeps overlapping calls apart", async (hatch) => {
    const inScope = ({ id = "" }) => scope(id)();
    const fn = hatch({ inScope }, () => tick().then(where));
    const results = await Promise.all(["a", "b"].map((id) => fn({ id })));
    assertEquals(results, ["outside > a", "outside > b"]);
  });

  inAsyncModes("wraps a generator from first to last", (hatch) => {
    const { transaction, expect } = bank();
    const [tx, inScope] = [transaction("tx"), scope("a")];
    const rows = hatch(async function* (_tx = Egg(tx), _in = Egg(inScope)) {
      yield where();
      await tick();
      yield where();
    });
    return thrice(async () => {
      const seen = [];
      for await (const row of rows()) seen.push(row, where());
      assertEquals(seen, ["outside > a", "outside", "outside > a", "outside"]);
      expect("begin tx", "commit tx");

      const broken = rows();
      await broken.next();
      assertStrictEquals(await failureOf(() => broken.throw(boom)), boom);
      expect("begin tx", "rollback tx");
    });
  });

  inAsyncModes("wraps a held stream, until it ends or is aborted", (hatch) => {
    const { log, transaction, expect } = bank();
    const [tx, inScope] = [transaction("tx"), scope("a")];
    function* late(_in = Egg(inScope)) {
      yield;
      log.push(`close ${where()}`);
    }
    const fn = hatch.with({
      context: (signal: AbortSignal) => ({ signal }),
      signal: ({ signal }: { signal: AbortSignal }) => signal,
      holdStreams: true,
    })({ tx, late }, () =>
      new ReadableStream({
        pull(controller) {
          controller.enqueue(where());
          controller.close();
        },
      }, { highWaterMark: 0 }));
    return thrice(async () => {
      const reader = (await fn(new AbortController().signal)).getReader();
      await tick();
      expect("begin tx");
      assertEquals((await reader.read()).value, "outside > a");
      assertEquals((await reader.read()).done, true);
      expect("close outside > a", "commit tx");

      const client = new AbortController();
      const stream = await fn(client.signal);
      using clock = stopClock();
      client.abort(boom);
      await clock.expire();
      await tick();
      expect("begin tx", "close outside > a", "rollback tx");
      assertStrictEquals(
        await failureOf(() => stream.getReader().read()),
        boom,
      );
    });
  });
});

describe("Egg.around: cleanup", () => {
  inAsyncModes("gives the callback the result, after later eggs", (hatch) => {
    const { log, resource, expect } = recorder();
    const early = resource("early");
    const tx = (_early = Egg(early)) =>
      Egg.around<void>(async (use) => {
        log.push(`got ${await use()}`);
        return "ignored";
      });
    async function* late(_tx = Egg(tx)) {
      yield* resource("late")();
    }
    const fn = hatch({ late }, () => "result");
    return thrice(async () => {
      assertEquals(await fn(), "result");
      expect(
        ...["open early", "open late"],
        ...["commit late", "got result", "commit early"],
      );
    });
  });

  inAsyncModes("rolls back after any later failure", (hatch) => {
    const { transaction, expect } = bank();
    const tx = transaction("tx");
    const opening = (_tx = Egg(tx)) => raise(boom);
    function* closing(_tx = Egg(tx)) {
      yield;
      throw boom;
    }
    const forms = [
      hatch({ tx }, () => raise(boom)),
      hatch({ opening }, () => {}),
      hatch({ closing }, () => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertStrictEquals(await failureOf(fn), boom);
        expect("begin tx", "rollback tx");
      }
    });
  });

  it("rolls back when a sibling fails while it is still opening", () => {
    const { log, expect } = recorder();
    const tx = () =>
      Egg.around<void>(async (use) => {
        await tick();
        await Promise.resolve(use()).catch(() => log.push("rollback"));
      });
    const failing = () => Promise.reject(boom);
    const fn = hatchEggs.with({ concurrent: true })({ tx, failing }, () => {});
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), boom);
      expect("rollback");
    });
  });

  inAsyncModes("rolls back if the signal aborts as it begins", (hatch) => {
    const { transaction, step, expect } = bank();
    let client = new AbortController();
    const tx = () => {
      client.abort(boom);
      return transaction("tx")();
    };
    const fn = hatch.with({ signal: () => client.signal })(
      { tx },
      step("body"),
    );
    return thrice(async () => {
      client = new AbortController();
      assertStrictEquals(await failureOf(fn), boom);
      expect("begin tx", "rollback tx");
    });
  });

  inAsyncModes("rolls back an outer one if an inner commit fails", (hatch) => {
    const { transaction, expect } = bank();
    const inner = () =>
      Egg.around<void>((use) => Promise.resolve(use()).then(() => raise(boom)));
    const fn = hatch({ outer: transaction("outer"), inner }, () => {});
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), boom);
      expect("begin outer", "rollback outer");
    });
  });

  inAsyncModes("fails a held stream whose commit fails", async (hatch) => {
    const tx = () =>
      Egg.around<void>((use) => Promise.resolve(use()).then(() => raise(boom)));
    const route = hatch.with({ holdStreams: true });
    const response = await route({ tx }, () => new Response("text"))();
    using _ = stub(console, "error");
    await failureOf(() => response.text());
  });

  inAsyncModes("follows a variable that is reassigned", async (hatch) => {
    const { transaction, log } = bank();
    let tx = transaction("first");
    let getName = () => "first";
    const repo = (lent = Egg(tx), name = Egg(getName)) => `${lent} ${name}`;
    const fn = hatch((all = Egg(repo)) => all);
    await thrice(fn);
    log.length = 0;
    getName = () => "second";
    assertEquals(await fn(), "first second");
    assertEquals(log.splice(0), ["begin first", "commit first"]);
    tx = transaction("second");
    assertEquals(await fn(), "second second");
    assertEquals(log.filter((line) => line.endsWith("second")), [
      "begin second",
      "commit second",
    ]);
  });

  inAsyncModes("fails the call when the commit fails", (hatch) => {
    const { resource, expect } = recorder();
    const db = resource("db");
    const tx = (_db = Egg(db)) =>
      Egg.around<void>(async (use) => {
        await use();
        throw boom;
      });
    return thrice(async () => {
      assertStrictEquals(await failureOf(hatch({ tx }, () => {})), boom);
      expect("open db", "rollback db");
    });
  });

  inAsyncModes("loses no error, swallowed or replaced", async (hatch) => {
    const failWith = (handle: (error: unknown) => unknown) => {
      const tx = () =>
        Egg.around<void>((use) => Promise.resolve(use()).catch(handle));
      return failureOf(hatch({ tx }, () => raise(boom)));
    };
    const other = new Error("rollback failed");
    const wrapper = new Error("wrapped", { cause: boom });
    assertStrictEquals(await failWith(() => {}), boom);
    assertStrictEquals(await failWith(() => raise(wrapper)), wrapper);
    assertEquals(errorsIn(await failWith(() => raise(other))), [boom, other]);
  });

  inAllModes("passes on a failure to begin", (hatch) => {
    const { syncResource, step, expect } = recorder();
    const tx = () => Egg.around(() => raise(boom));
    const fn = hatch({ db: syncResource("db"), tx }, step("body"));
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), boom);
      expect("open db", "rollback db");
    });
  });

  inAsyncModes("awaits the body when the library gives up", (hatch) => {
    const { log, resource, expect } = recorder();
    let timeout = gate();
    const db = resource("db");
    const tx = (_db = Egg(db)) =>
      Egg.around<void>((use) =>
        Promise.race([use(), timeout.opened.then(() => raise(boom))])
      );
    async function* late(_tx = Egg(tx)) {
      yield* resource("late")();
    }
    const fn = hatch({ late }, async () => {
      timeout.open();
      await tick();
      log.push("body ends");
    });
    return thrice(async () => {
      timeout = gate();
      assertStrictEquals(await failureOf(fn), boom);
      expect(
        ...["open db", "open late", "body ends"],
        ...["rollback late", "rollback db"],
      );
    });
  });

  inAsyncModes("obeys cleanupTimeout, for the commit alone", async (hatch) => {
    const { resource, transaction, expect } = bank();
    const timed = hatch.with({ cleanupTimeout: 10 });
    const stuck = () =>
      Egg.around<void>(async (use) => {
        await use();
        await gate().opened;
      });
    const fn = timed({ db: resource("db"), stuck }, () => {});
    await rejectsWith(fn, "timeout", "stuck");
    expect("open db", "rollback db");
    await timed({ tx: transaction("tx") }, () => tick(20))();
    expect("begin tx", "commit tx");
  });

  inAllModes("does not dispose what is lent", async (hatch) => {
    const { disposable, expect } = recorder();
    const tx = () => Egg.around<object>((use) => use(disposable("tx")));
    const pass = (lent = Egg(tx)) => lent;
    await hatch({ pass }, () => {})();
    expect();
  });
});

describe("Egg.around: misuse", () => {
  inAllModes("refuses never to be called back", (hatch) => {
    const { syncResource, step, expect } = recorder();
    const silent = () => Egg.around(() => {});
    const fn = hatch({ db: syncResource("db"), silent }, step("body"));
    return thrice(async () => {
      await failsWith(fn, "invalid", "silent");
      expect("open db", "rollback db");
    });
  });

  inAsyncModes("runs no body for a callback that comes late", async (hatch) => {
    const { step, expect } = recorder();
    let callBack!: () => unknown;
    const late = () => Egg.around<void>((use) => void (callBack = use));
    await rejectsWith(hatch({ late }, step("body")), "invalid", "late");
    await failureOf(callBack);
    expect();
  });

  inAsyncModes("refuses a retry, with the failure as its cause", (hatch) => {
    const { log, expect } = recorder();
    const retry = () =>
      Egg.around<void>((use) => Promise.resolve(use()).catch(() => use()));
    const fn = hatch({ retry }, () => log.push("body") && raise(boom));
    return thrice(async () => {
      const error = await rejectsWith(fn, "invalid", "retry");
      assertStrictEquals(error.cause, boom);
      expect("body");
    });
  });

  inAsyncModes("refuses a second call whose error is swallowed", (hatch) => {
    const twice = () =>
      Egg.around<void>(async (use) => {
        await use();
        await failureOf(use);
      });
    return thrice(() => rejectsWith(hatch({ twice }, () => {}), "invalid"));
  });

  inAsyncModes("refuses a library that does not wait", (hatch) => {
    const { log, resource, expect } = recorder();
    const db = resource("db");
    const hasty = (_db = Egg(db)) => Egg.around<void>((use) => void use());
    const fn = hatch({ hasty }, () => tick().then(() => log.push("body")));
    return thrice(async () => {
      await rejectsWith(fn, "invalid", "hasty");
      assertEquals(log.pop(), "rollback db");
      log.length = 0;
      await tick();
      expect();
    });
  });

  it("refuses to be in a nest, at any depth", async () => {
    const { transaction, expect } = bank();
    const tx = transaction("tx");
    const service = (lent = Egg(tx)) => lent;
    await using nest = new Nest();
    await rejectsWith(() => nest.hatch(tx), "invalid", "nest");
    const fn = hatchEggs({ service: nest.share(service) }, () => {});
    await thrice(() => rejectsWith(fn, "invalid", "nest"));
    expect();
  });

  it("refuses what is no function or method", async () => {
    const around = Egg.around as (...args: unknown[]) => unknown;
    for (const args of [[], [{}], [{}, "transaction"], [null, "run"]]) {
      await failsWith(() => around(...args), "invalid", "Egg.around");
    }
  });
});

describe("Egg.around in a sync call", () => {
  it("calls back at once, with the result or the failure", () => {
    const { log, expect } = recorder();
    const tx = () =>
      Egg.around<string>((use) => {
        try {
          log.push(`commit ${use("tx")}`);
        } catch (error) {
          log.push(`swallow ${error === boom}`);
        }
      });
    const fn = hatchEggs.sync((ok: boolean, lent = Egg(tx)) =>
      ok ? lent : raise(boom)
    );
    return thrice(async () => {
      assertEquals(fn(true), "tx");
      assertStrictEquals(await failureOf(() => fn(false)), boom);
      expect("commit tx", "swallow true");
    });
  });

  it("refuses an async library, and runs no body afterwards", async () => {
    const { transaction, step, log } = bank();
    const fn = hatchEggs.sync({ tx: transaction("tx") }, step("body"));
    await failsWith(fn, "async");
    await tick();
    assertEquals(log, ["begin tx", "rollback tx"]);
  });

  it("refuses a generator, whose body would run outside", async () => {
    const { step, expect } = recorder();
    const [inScope, body] = [scope("a"), step("body")];
    const rows = hatchEggs.sync(function* (_in = Egg(inScope)) {
      yield body();
    });
    await failsWith(() => rows().next(), "invalid", "generator");
    expect();
  });

  it("refuses a second call", () => {
    const { step, expect } = recorder();
    const twice = () => Egg.around<void>((use) => [use(), use()]);
    const fn = hatchEggs.sync({ twice }, step("body"));
    return thrice(async () => {
      await failsWith(fn, "invalid", "twice");
      expect("body");
    });
  });
});

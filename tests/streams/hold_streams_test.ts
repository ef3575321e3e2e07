import { AsyncLocalStorage } from "node:async_hooks";
import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs, type HatchOptions, type Provider } from "@egg/egg";
import { shortenGrace, stopClock } from "../support/clock.ts";
import {
  errorsIn,
  gate,
  recorder,
  rejectsWith,
  tick,
} from "../support/helpers.ts";

function hold<T>(
  db: Provider,
  result: T,
  holdStreams: HatchOptions["holdStreams"] = true,
) {
  return hatchEggs.with({ holdStreams })({ db }, () => result)() as Promise<T>;
}

function source(underlying: UnderlyingDefaultSource<string>) {
  return new ReadableStream(underlying, { highWaterMark: 0 });
}

const bytesOf = (text: string) => new TextEncoder().encode(text);

describe("holdStreams", () => {
  it("keeps eggs open to the end of a response, with its status and headers", async () => {
    const { resource, expect } = recorder();
    const init = {
      status: 201,
      statusText: "Made",
      headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]] as [
        string,
        string,
      ][],
    };
    const response = await hold(resource("db"), new Response("rows", init));
    await tick();
    expect("open db");
    assertEquals([response.status, response.statusText], [201, "Made"]);
    assertEquals(response.headers.getSetCookie(), ["a=1", "b=2"]);
    assertEquals(await response.text(), "rows");
    expect("commit db");
  });

  it("does not wait without the option, a body or an open egg", async () => {
    const { resource, expect } = recorder();
    for (
      const [result, holds] of [[new Response("x"), false], [
        new Response(null),
        true,
      ], [null, true]] as const
    ) {
      assertStrictEquals(await hold(resource("db"), result, holds), result);
      expect("open db", "commit db");
    }
    const stream = source({});
    assertStrictEquals(await hold(() => 1, stream), stream);
  });

  it("keeps back-pressure, and rolls back on a cancel", async () => {
    using _grace = shortenGrace();
    const { resource, expect, log } = recorder();
    const reader = (await hold(
      resource("db"),
      source({
        pull: (controller) => controller.enqueue(`${log.push("pull")}`),
        cancel: (reason) => void log.push(`cancel ${reason}`),
      }),
    )).getReader();
    await tick();
    expect("open db");
    await reader.read();
    await tick();
    expect("pull");
    await reader.cancel("gone");
    expect("cancel gone", "rollback db");
  });

  it("rolls back when the source fails, read or unread", async () => {
    const { resource, expect } = recorder();
    const boom = new Error("boom");
    const read = await hold(
      resource("db"),
      source({ pull: () => Promise.reject(boom) }),
    );
    assertStrictEquals(
      await assertRejects(() => read.getReader().read()),
      boom,
    );
    expect("open db", "rollback db");
    const unread = await hold(
      resource("db"),
      source({ start: (controller) => controller.error(boom) }),
    );
    await tick();
    expect("open db", "rollback db");
    assertStrictEquals(
      await assertRejects(() => unread.getReader().read()),
      boom,
    );
  });

  it("gives up on a stream that lies unread, and says so", async () => {
    const { resource, expect } = recorder();
    using errors = stub(console, "error");
    const stream = await hold(resource("db"), source({}), { idleTimeout: 1 });
    while (!errors.calls.length) await tick(2);
    expect("open db", "rollback db");
    await rejectsWith(
      () => stream.getReader().read(),
      "timeout",
      "idleTimeout",
    );
  });

  it("does not count waiting for the source as lying unread", async () => {
    const { resource, expect } = recorder();
    const stream = await hold(
      resource("db"),
      source({
        pull: (controller) => tick(30).then(() => controller.close()),
      }),
      { idleTimeout: 10 },
    );
    assertEquals((await stream.getReader().read()).done, true);
    expect("open db", "commit db");
  });

  it("closes even if the source never finishes cancelling", async () => {
    const { resource, expect } = recorder();
    const stream = await hold(
      resource("db"),
      source({ cancel: () => new Promise(() => {}) }),
      { idleTimeout: 5 },
    );
    await Promise.all([stream.cancel(), tick(20)]);
    expect("open db", "rollback db");
  });

  it("reports a failed cleanup to the reader and the console", async () => {
    using _grace = shortenGrace();
    const boom = new Error("commit failed");
    function* db() {
      yield;
      throw boom;
    }
    using errors = stub(console, "error");
    const response = await hold(db, new Response("rows"));
    assertStrictEquals(await assertRejects(() => response.text()), boom);
    await (await hold(db, source({}))).cancel("gone");
    assertEquals(errors.calls.map(({ args }) => errorsIn(args[1])), [[boom], [
      "gone",
      boom,
    ]]);
  });

  it("closes at once if the stream is locked", async () => {
    const { resource, expect } = recorder();
    const stream = source({});
    stream.getReader();
    await assertRejects(() => hold(resource("db"), stream), TypeError);
    expect("open db", "rollback db");
  });
});

describe("a held stream that is cancelled", () => {
  it("gives its source a second to stop, however long idleTimeout is", async () => {
    const { resource, expect } = recorder();
    const stuck = source({ cancel: () => new Promise(() => {}) });
    const stream = await hold(resource("db"), stuck);
    const delays: unknown[] = [];
    const start = setTimeout;
    const hurry = (action: () => void, delay: number) => {
      delays.push(delay);
      return start(action);
    };
    using _ = stub(globalThis, "setTimeout", hurry as never);
    await stream.cancel();
    assertEquals(delays, [1000]);
    expect("open db", "rollback db");
  });

  it("keeps its eggs while the source stops", async () => {
    const { resource, expect, log } = recorder();
    const cancel = () => tick(5).then(() => void log.push("stopped"));
    await (await hold(resource("db"), source({ cancel }))).cancel();
    expect("open db", "stopped", "rollback db");
  });

  it("reports a source that fails to stop, in time or late", async () => {
    const { resource } = recorder();
    const boom = new Error("boom");
    using errors = stub(console, "error");
    const fail = () => Promise.reject(boom);
    await (await hold(resource("db"), source({ cancel: fail }))).cancel("gone");
    const { open, opened } = gate();
    const late = source({ cancel: () => opened.then(fail) });
    await (await hold(resource("db"), late, { idleTimeout: 5 })).cancel("gone");
    open();
    await tick();
    assertEquals(
      errors.calls.map(({ args }) => errorsIn(args[1])),
      [["gone", boom], [boom]],
    );
  });

  it("still commits if its source had already ended", async () => {
    const { log, expect } = recorder();
    const [committing, committed] = [gate(), gate()];
    async function* db() {
      yield;
      committing.open();
      await committed.opened;
      log.push("commit");
    }
    const ended = source({ pull: (controller) => controller.close() });
    const reader = (await hold(db, ended)).getReader();
    reader.read();
    await committing.opened;
    const cancelling = reader.cancel();
    committed.open();
    await cancelling;
    expect("commit");
  });
});

describe("a held response", () => {
  function withLength(length: number, chunks: unknown[]) {
    const body = new ReadableStream({
      pull: (controller) =>
        chunks.length ? controller.enqueue(chunks.shift()) : controller.close(),
    });
    return new Response(body, { headers: { "content-length": `${length}` } });
  }

  it("gives the chunk that reaches its content-length after the commit", async () => {
    const { resource, expect } = recorder();
    const bodies = [
      [bytesOf("ab"), bytesOf("cd")],
      [bytesOf("ab"), bytesOf("cd"), bytesOf("too long")],
      ["é", "é"],
    ];
    for (const chunks of bodies) {
      const response = await hold(resource("db"), withLength(4, [...chunks]));
      assertEquals(response.headers.get("content-length"), "4");
      const reader = response.body!.getReader();
      const read: unknown[] = [(await reader.read()).value];
      expect("open db");
      read.push((await reader.read()).value);
      expect("commit db");
      for (let step; !(step = await reader.read()).done;) read.push(step.value);
      assertEquals(read, chunks);
    }
  });

  it("never gives that chunk if the commit fails", async () => {
    function* db() {
      yield;
      throw new RangeError();
    }
    using _ = stub(console, "error");
    const response = await hold(db, withLength(2, [bytesOf("ab")]));
    await assertRejects(() => response.body!.getReader().read(), RangeError);
  });

  it("drops a content-length of 0, which would complete it at once", async () => {
    const response = await hold(recorder().resource("db"), withLength(0, []));
    assertEquals(response.headers.get("content-length"), null);
    assertEquals(await response.text(), "");
  });

  it("keeps the label of a body that the handler has encoded", async () => {
    const headers = { "content-encoding": "gzip" };
    const zipped = new Response("zipped", { headers });
    const response = await hold(recorder().resource("db"), zipped);
    assertEquals(response.headers.get("content-encoding"), "gzip");
    await response.text();
  });

  it("keeps its subclass, without constructing it again", async () => {
    const { resource, expect, log } = recorder();
    const mark = Symbol();
    class Page extends Response {
      [mark] = "marked";
      constructor(readonly title: string) {
        super(`<h1>${title}</h1>`);
        log.push("construct");
      }
      async shout() {
        return (await this.text()).toUpperCase();
      }
    }
    const page = await hold(resource("db"), new Page("Eggs"));
    assertInstanceOf(page, Page);
    assertEquals([page.title, page[mark]], ["Eggs", "marked"]);
    assertEquals(await page.shout(), "<H1>EGGS</H1>");
    expect("construct", "open db", "commit db");
  });

  it("becomes a plain one if its subclass has a body of its own", async () => {
    const { resource, expect } = recorder();
    class Lazy extends Response {}
    const { body } = new Response("rows");
    Object.defineProperty(Lazy.prototype, "body", { get: () => body });
    const response = await hold(resource("db"), new Lazy());
    assertStrictEquals(Object.getPrototypeOf(response), Response.prototype);
    assertEquals(await new Response(response.body).text(), "rows");
    expect("open db", "commit db");
  });

  /** The shape of a response from a library that has its own class. */
  function foreign(body: unknown, status = 200) {
    const headers = new Headers([["set-cookie", "a=1"], ["set-cookie", "b=2"]]);
    return { [Symbol.toStringTag]: "Response", body, status, headers };
  }

  it("may be a library's, around a web stream", async () => {
    const { resource, expect } = recorder();
    const given = foreign(new Response("rows").body);
    const response: unknown = await hold(resource("db"), given);
    assertInstanceOf(response, Response);
    assertEquals(response.headers.getSetCookie(), ["a=1", "b=2"]);
    expect("open db");
    assertEquals(await response.text(), "rows");
    expect("commit db");
  });

  it("is refused if it cannot be copied, and its body is released", async () => {
    const { resource, expect, log } = recorder();
    const release = () => void log.push("release");
    const refusals = [
      [foreign({ destroy: release }), "Readable.toWeb"],
      [foreign(source({ cancel: release }), 999), "status 999"],
    ] as const;
    for (const [response, part] of refusals) {
      await rejectsWith(() => hold(resource("db"), response), "invalid", part);
      expect("open db", "release", "rollback db");
    }
  });
});

describe("a held byte stream", () => {
  function byteSource(
    pull: (controller: ReadableByteStreamController) => void,
  ) {
    return new ReadableStream({ type: "bytes", pull });
  }

  it("can be read with either reader, and passes the kind on", async () => {
    const { resource, expect, log } = recorder();
    let pulls = 0;
    const stream = await hold(
      resource("db"),
      byteSource((controller) => {
        const { byobRequest } = controller;
        log.push(`pull ${byobRequest?.view?.byteLength ?? "any"}`);
        if (++pulls === 3) {
          controller.close();
          byobRequest!.respond(0);
        } else if (byobRequest) byobRequest.respond(2);
        else controller.enqueue(Uint8Array.of(7));
      }),
    );
    let byob = stream.getReader({ mode: "byob" });
    assertEquals((await byob.read(new Uint8Array(5))).value!.length, 2);
    byob.releaseLock();
    const reader = stream.getReader();
    assertEquals((await reader.read()).value, Uint8Array.of(7));
    reader.releaseLock();
    expect("open db", "pull 5", "pull any");
    byob = stream.getReader({ mode: "byob" });
    assertEquals((await byob.read(new Uint8Array(3))).done, true);
    expect("pull 3", "commit db");
  });

  it("fails a read that ends inside an element, and not the process", async () => {
    const { resource } = recorder();
    let pulls = 0;
    const stream = await hold(
      resource("db"),
      byteSource((controller) => {
        if (!pulls++) return controller.enqueue(Uint8Array.of(1));
        controller.close();
        controller.byobRequest?.respond(0);
      }),
    );
    const reader = stream.getReader({ mode: "byob" });
    await assertRejects(() => reader.read(new Uint16Array(1)), TypeError);
  });
});

describe("a held stream's async context", () => {
  it("is the call's, for the source and for cleanup", async () => {
    using _grace = shortenGrace();
    const storage = new AsyncLocalStorage<string>();
    const { log, expect } = recorder();
    const note = (what: string) =>
      void log.push(`${what} in ${storage.getStore()}`);
    function* db() {
      try {
        yield;
      } finally {
        note("close");
      }
    }
    const open = async (pull: UnderlyingDefaultSource["pull"]) => {
      const stream = source({ pull, cancel: () => note("cancel") });
      return (await storage.run("call", () => hold(db, stream))).getReader();
    };

    const read = await open((controller) => {
      note("pull");
      controller.close();
    });
    await storage.run("reader", () => read.read());
    expect("pull in call", "close in call");

    const cancelled = await open(() => {});
    await storage.run("reader", () => cancelled.cancel());
    expect("cancel in call", "close in call");
  });
});

describe("a held stream with a signal", () => {
  it("is cancelled when it aborts, before or after it is held", async () => {
    using _grace = shortenGrace();
    using errors = stub(console, "error");
    for (const isEarly of [true, false]) {
      const { log, expect } = recorder();
      const controller = new AbortController();
      const db = function* () {
        try {
          yield;
        } catch (error) {
          log.push(`rollback for ${error}`);
          throw error;
        }
      };
      const signal = () => controller.signal;
      const call = hatchEggs.with({ holdStreams: true, signal })({ db }, () => {
        if (isEarly) controller.abort("gone");
        return source({ cancel: (reason) => void log.push(reason) });
      });
      // An early abort fails the call itself, and a later one the reader.
      let reading: Promise<unknown> = call();
      if (!isEarly) {
        reading = (await reading as ReadableStream).getReader().read();
        controller.abort("gone");
      }
      assertEquals(await assertRejects(() => reading), "gone");
      expect("gone", "rollback for gone");
    }
    assertEquals(errors.calls, []);
  });

  it("leaves no listener behind", async () => {
    const { signal } = new AbortController();
    using added = stub(signal, "addEventListener");
    using removed = stub(signal, "removeEventListener");
    const hatch = hatchEggs.with({ holdStreams: true, signal: () => signal });
    const db = recorder().resource("db");
    const response = await hatch({ db }, () => new Response("rows"))();
    assertEquals(await response.text(), "rows");
    assertEquals(added.calls.length, 1);
    assertEquals(removed.calls[0].args, added.calls[0].args);
  });
});

describe("a held stream that comes to two ends", () => {
  it("keeps its eggs for the grace, though the source fails once cancelled", async () => {
    using clock = stopClock();
    using _ = stub(console, "error");
    const lost = new Error("lost");
    const { resource, expect } = recorder();
    const leaving = new AbortController();
    let source!: ReadableStreamDefaultController;
    const stream = new ReadableStream({
      start: (given) => void (source = given),
    });
    const options = { holdStreams: true, signal: () => leaving.signal };
    const held = await hatchEggs.with(options)(
      { db: resource("db") },
      () => stream,
    )();
    // The source's failure is noticed a moment later than the abort.
    source.error(lost);
    leaving.abort("gone");
    await tick();
    expect("open db");
    await clock.expire();
    const error = await assertRejects(() => held.getReader().read());
    assertEquals(errorsIn(error), ["gone", lost]);
    expect("rollback db");
  });

  it("fails a read for which the bytes end inside an element", async () => {
    const { resource } = recorder();
    const bytes = new ReadableStream({
      type: "bytes",
      start(controller) {
        controller.enqueue(new Uint8Array(1));
        controller.close();
      },
    });
    const held = await hatchEggs.with({ holdStreams: true })({
      db: resource("db"),
    }, () => bytes)();
    const reader = held.getReader({ mode: "byob" });
    await assertRejects(() => reader.read(new Uint16Array(1)), TypeError);
  });
});

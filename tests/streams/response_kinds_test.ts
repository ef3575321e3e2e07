import process from "node:process";
import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs } from "@egg/egg";
import { shortenGrace, stopClock } from "../support/clock.ts";
import { gate, recorder, rejectsWith, tick } from "../support/helpers.ts";
import { define, HOST } from "../support/hosts.ts";

const hatch = hatchEggs.with({ holdStreams: true });

/** Returns the result from a call that has a resource open. */
async function hold<T = Response>(result: unknown) {
  const { resource, expect } = recorder();
  const held = await hatch({ db: resource("db") }, () => result)() as T;
  expect("open db");
  return { held, expect };
}

function streamOf(...chunks: unknown[]) {
  return new ReadableStream({
    pull: (controller) =>
      chunks.length ? controller.enqueue(chunks.shift()) : controller.close(),
  });
}

describe("a held stream", () => {
  it("passes on chunks of any kind", async () => {
    const chunks = [null, { id: 1 }, undefined, ""];
    const { held, expect } = await hold<ReadableStream>(streamOf(...chunks));
    const reader = held.getReader();
    for (const value of chunks) {
      assertEquals(await reader.read(), { done: false, value });
    }
    assertEquals((await reader.read()).done, true);
    expect("commit db");
  });

  it("gives its providers an AbortError if a cancel has no reason", async () => {
    using _grace = shortenGrace();
    let seen: unknown;
    function* db() {
      try {
        yield;
      } catch (error) {
        seen = error;
      }
    }
    await (await hatch({ db }, () => streamOf(1))()).cancel();
    assertInstanceOf(seen, DOMException);
    assertEquals(seen.name, "AbortError");
  });

  it("rolls back if it is cancelled while a read waits", async () => {
    using _grace = shortenGrace();
    const slow = new ReadableStream({ cancel: () => tick() });
    const { held, expect } = await hold<ReadableStream>(slow);
    const reader = held.getReader();
    const reading = reader.read();
    await tick();
    await reader.cancel();
    assertEquals((await reading).done, true);
    expect("rollback db");
  });

  it("keeps its eggs for a source that is told twice to stop", async () => {
    using clock = stopClock();
    const { resource, expect } = recorder();
    const { open, opened } = gate();
    const controller = new AbortController();
    const stream = await hatch.with({ signal: () => controller.signal })(
      { db: resource("db") },
      () => new ReadableStream({ cancel: () => opened }),
    )();
    controller.abort();
    const cancelling = stream.cancel();
    await tick();
    expect("open db");
    open();
    await clock.expire();
    await cancelling;
    expect("rollback db");
  });

  it("is not held back by a content-length of 0", async () => {
    using _grace = shortenGrace();
    const headers = { "content-length": "0" };
    const body = streamOf(Uint8Array.of(1));
    const { held, expect } = await hold(new Response(body, { headers }));
    const reader = held.body!.getReader();
    await reader.read();
    expect();
    await reader.cancel();
  });

  it("times out if its reader stops half-way", async () => {
    using clock = stopClock();
    using _ = stub(console, "error");
    const { held, expect } = await hold<ReadableStream>(streamOf(1, 2));
    const reader = held.getReader();
    await reader.read();
    await clock.expire();
    expect();
    await clock.expire();
    await rejectsWith(() => reader.closed, "timeout", "60000 ms");
    expect("rollback db");
  });

  it("leaves no timer once a cancel has had its second", async () => {
    using clock = stopClock();
    const { held } = await hold<ReadableStream>(streamOf(1));
    const cancelling = held.cancel();
    await tick();
    assertEquals(clock.pending(), [1000]);
    await clock.expire();
    await cancelling;
    assertEquals(clock.pending(), []);
  });

  it("keeps its eggs for a source that writes after cancel() has resolved", async () => {
    using clock = stopClock();
    const { resource, log, expect } = recorder();
    const { open, opened } = gate();
    const stream = await hatch(
      { db: resource("db") },
      () =>
        new ReadableStream({
          async pull() {
            log.push("first write");
            await opened;
            log.push("second write");
          },
        }),
    )();
    await tick();
    const cancelling = stream.cancel();
    await tick();
    open();
    await clock.expire();
    await cancelling;
    expect("open db", "first write", "second write", "rollback db");
  });

  it("is not held in a response whose status has no body", async () => {
    for (const status of [204, 205, 304]) {
      const response = new Response(streamOf(1));
      Object.defineProperty(response, "status", { value: status });
      const { resource, expect } = recorder();
      const fn = hatch({ db: resource("db") }, () => response);
      assertStrictEquals(await fn(), response);
      expect("open db", "commit db");
    }
  });

  it("does not report its source's failure, which the reader gets", async () => {
    using errors = stub(console, "error");
    const pull = () => Promise.reject(new RangeError());
    const failing = new ReadableStream({ pull }, { highWaterMark: 0 });
    const { held } = await hold<ReadableStream>(failing);
    await assertRejects(() => held.getReader().read(), RangeError);
    assertEquals(errors.calls, []);
  });

  it("may be a library's, which knows no reader modes", async () => {
    const inner = streamOf("row");
    const { held, expect } = await hold<ReadableStream>({
      [Symbol.toStringTag]: "ReadableStream",
      getReader: () => inner.getReader(),
    });
    const reader = held.getReader();
    assertEquals((await reader.read()).value, "row");
    assertEquals((await reader.read()).done, true);
    expect("commit db");
  });

  it("may have a tag of its own, as may a response", async () => {
    using _grace = shortenGrace();
    const retag = (value: object) =>
      Object.defineProperty(value, Symbol.toStringTag, { value: "Rows" });
    const stream = await hold<ReadableStream>(retag(streamOf(1)));
    await stream.held.cancel();
    stream.expect("rollback db");
    const response = await hold(retag(new Response("rows")));
    assertEquals(await response.held.text(), "rows");
    response.expect("commit db");
  });

  it("is not made of any other object", async () => {
    const { resource, expect } = recorder();
    const result = { body: "rows" };
    const fn = hatch({ db: resource("db") }, () => result);
    assertStrictEquals(await fn(), result);
    expect("open db", "commit db");
  });
});

describe("a library's response", () => {
  function foreign(fields: object) {
    const { body, headers } = new Response("rows");
    const tag = { [Symbol.toStringTag]: "Response" };
    return { ...tag, body, headers, status: 200, ...fields };
  }

  /** Headers that are no `Headers`, and give all their cookies as one line. */
  function headersOf(cookies: string, more?: object) {
    const lines = new Map([["etag", "v1"], ["set-cookie", cookies]]);
    const get = (name: string) => lines.get(name) ?? null;
    return { get, forEach: lines.forEach.bind(lines), ...more };
  }

  it("keeps its status, its headers and each cookie", async () => {
    const getSetCookie = () => ["a=1", "b=2"];
    const headers = headersOf("a=1, b=2", { getSetCookie });
    const given = foreign({ status: 201, statusText: "Made", headers });
    const { held } = await hold(given);
    assertEquals([held.status, held.statusText], [201, "Made"]);
    assertEquals(held.headers.get("etag"), "v1");
    assertEquals(held.headers.getSetCookie(), ["a=1", "b=2"]);
    assertEquals(await held.text(), "rows");
  });

  it("keeps its cookie if its headers have no getSetCookie", async () => {
    const { held } = await hold(foreign({ headers: headersOf("a=1") }));
    assertEquals(held.headers.getSetCookie(), ["a=1"]);
    await held.text();
  });

  it("is refused if its body is no stream at all", async () => {
    await rejectsWith(() => hold(foreign({ body: "rows" })), "invalid");
  });

  it("is refused with the runtime's own objection as the cause", async () => {
    const given = foreign({ status: 999 });
    const { cause } = await rejectsWith(() => hold(given), "invalid");
    assertInstanceOf(cause, RangeError);
  });
});

describe("a held subclass of Response", () => {
  it("becomes plain if any class above it has its own headers or status", async () => {
    const own = { headers: new Headers(), status: 200 };
    for (const [key, value] of Object.entries(own)) {
      class Custom extends Response {}
      class Page extends Custom {}
      Object.defineProperty(Custom.prototype, key, { get: () => value });
      const { held } = await hold(new Page("rows"));
      assertStrictEquals(Object.getPrototypeOf(held), Response.prototype);
      assertEquals(await held.text(), "rows");
    }
  });
});

describe("a server that puts a subclass in the place of Response", () => {
  const Real = Response;
  /** As `@hono/node-server`'s does, it takes the real ones for its own. */
  class Served extends Real {
    static override [Symbol.hasInstance](value: unknown) {
      return Object.prototype.isPrototypeOf.call(Real.prototype, value!);
    }
    constructor(...args: ConstructorParameters<typeof Response>) {
      super(...args);
      made.add(this);
    }
  }
  const made = new WeakSet<object>();

  it("gets a response of the class that it was given", async () => {
    using _ = define(globalThis, "Response", Served);
    for (const Class of [Real, Served]) {
      const { held, expect } = await hold(new Class("rows"));
      assertStrictEquals(Object.getPrototypeOf(held), Class.prototype);
      assertEquals(made.has(held), Class === Served);
      assertEquals(await held.text(), "rows");
      expect("commit db");
    }
  });
});

// tests/integration/sockets/ holds each runtime's real `fetch` to these lists.
describe("the label of an encoded body", () => {
  const EVERYWHERE = ["gzip", "GZIP", "x-gzip", "deflate", "br"];
  const LISTS = ["gzip, br", "gzip ,  br", "br,gzip"];
  const ZSTD_LISTS = ["zstd , gzip", "gzip,  zstd"];
  const NOWHERE = ["compress", "gzip, compress", "pack200-gzip", "brotli"];
  const ALL = [
    ...[...EVERYWHERE, ...LISTS, "zstd", ...ZSTD_LISTS, ...NOWHERE],
    ...["x-zstd", "zstd2"],
  ];
  const FETCHED = { url: { value: "https://example.test/" } };

  /** The encodings for which such a response loses its label and its length. */
  async function findDropped(fields: PropertyDescriptorMap) {
    using _grace = shortenGrace();
    const dropped: string[] = [];
    for (const encoding of ALL) {
      const headers = { "content-encoding": encoding, "content-length": "2" };
      const body = streamOf(Uint8Array.of(1, 2), Uint8Array.of(3));
      const given = new Response(body, { headers });
      const { held, expect } = await hold(
        Object.defineProperties(given, fields),
      );
      const labels = Object.keys(headers).map((key) => held.headers.get(key));
      const reader = held.body!.getReader();
      await reader.read();
      if (labels[0] === null) {
        assertEquals(labels, [null, null]);
        // The encoded length no longer holds a chunk back.
        expect();
        dropped.push(encoding);
      } else assertEquals(labels, [encoding, "2"]);
      await reader.cancel();
    }
    return dropped;
  }

  it("stays if the body was not fetched", async () => {
    assertEquals(await findDropped({}), []);
  });

  it("stays in workerd, which encodes the body again", async () => {
    assertEquals(await findDropped({ ...FETCHED, cf: { value: {} } }), []);
  });

  it("has nothing to do with the length of a plain fetched body", async () => {
    const given = new Response("rows", { headers: { "content-length": "4" } });
    const { held } = await hold(Object.defineProperties(given, FETCHED));
    assertEquals(held.headers.get("content-length"), "4");
    await held.text();
  });

  if (HOST !== "Bun") {
    it("goes in Deno where its fetch has noted a decoding", async () => {
      using _ = HOST === "Node" ? define(globalThis, "Deno", {}) : undefined;
      const noted = (bodyDecoded: boolean) => ({
        ...FETCHED,
        [Symbol()]: { value: undefined },
        [Symbol()]: { value: { bodyDecoded } },
      });
      assertEquals(await findDropped(noted(true)), ALL);
      assertEquals(await findDropped(noted(false)), []);
    });
  }

  if (HOST !== "Deno") {
    it("goes in Bun for a single coding that it knows", async () => {
      using _ = HOST === "Node" ? define(globalThis, "Bun", {}) : undefined;
      using _old = define(process.versions, "undici", undefined);
      assertEquals(await findDropped(FETCHED), [...EVERYWHERE, "zstd"]);
    });
  }

  if (HOST === "Node") {
    const known = [...EVERYWHERE, ...LISTS];
    for (const version of [undefined, "6.21.0", "7.0.0"]) {
      it(`goes in Node for lists too, and for zstd if undici ${version} knows it`, async () => {
        using _ = define(process.versions, "undici", version);
        const more = version === "7.0.0" ? ["zstd", ...ZSTD_LISTS] : [];
        assertEquals(await findDropped(FETCHED), [...known, ...more]);
      });
    }

    for (const shim of [undefined, {}]) {
      it(`goes for the usual codings where process is ${shim ? "a shim" : "absent"}`, async () => {
        using _ = define(globalThis, "process", shim);
        assertEquals(await findDropped(FETCHED), known);
      });
    }
  }
});

describe("an idle timer that is a number", () => {
  async function holdWithTimer(id: number) {
    const start = setTimeout;
    const fakeStart = (action: () => void, delay: number) =>
      delay > 1000 ? id : start(action, 0);
    using _ = stub(globalThis, "setTimeout", fakeStart as never);
    const { held, expect } = await hold<ReadableStream>(streamOf(1));
    await held.cancel();
    expect("rollback db");
  }

  if (HOST === "Node") {
    it("does not keep Deno alive", async () => {
      const released: number[] = [];
      const unrefTimer = (id: number) => released.push(id);
      using _ = define(globalThis, "Deno", { unrefTimer });
      await holdWithTimer(-7);
      assertEquals(released, [-7]);
    });
  }

  if (HOST !== "Deno") it("serves in a browser", () => holdWithTimer(-7));
});

// The handlers' bodies. ./server.mjs runs each inside a transaction.
import { once } from "node:events";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
// Hono 5 does not support Node 20.
import { Hono } from "hono4";
import { streamSSE } from "hono4/streaming";
import { Egg, hatchEggs } from "../../../mod.ts";

const bytesOf = (text) => new TextEncoder().encode(text);
const forever = () => new Promise(() => {});

/** A subclass of whatever the global `Response` is by now. */
function extendGlobal() {
  return class extends Response {
    kind = "csv";
    constructor(rows) {
      super(rows.join("\n"), { headers: { "content-type": "text/csv" } });
    }
    describe() {
      return `a ${this.kind}`;
    }
  };
}

/** Defined before @hono/node-server replaces the global `Response`. */
const Csv = extendGlobal();

/** Two chunks, a pause, and then the end or a failure. */
function pausingSource({ query, log }) {
  const chunks = ["abc", "def"];
  return new ReadableStream({
    type: query.type,
    async pull(controller) {
      if (chunks.length) return controller.enqueue(bytesOf(chunks.shift()));
      await sleep(30);
      log("source ends");
      if (query.source === "fails") throw new Error("The source failed");
      controller.close();
    },
  }, { highWaterMark: 0 });
}

function toEventStream(events) {
  return new Response(ReadableStream.from(events), {
    headers: { "content-type": "text/event-stream" },
  });
}

async function* waitForEvents() {
  yield bytesOf(": open\n\n");
  yield bytesOf("data: first\n\n");
  await forever();
}

/** Its second write comes 100 ms after the client has left. */
async function writeTwice({ log, request }, send) {
  const left = once(request.signal, "abort");
  log("first write");
  await send("first");
  await left;
  await sleep(100);
  log("second write");
}

async function* listRows(context) {
  let written;
  yield await new Promise((send) => written = writeTwice(context, send));
  yield await written;
}

const onHono = hatchEggs.with({ context: (c) => ({ c }) });
const getTx = ({ c }) => c.env.table.tx(c.env);
const hono = new Hono()
  .get("/limit", onHono((c, limit = 20) => c.text(`${limit}`)))
  .get(
    "/sse",
    onHono.with({ holdStreams: true })((c, _tx = Egg(getTx)) =>
      streamSSE(
        c,
        (stream) => writeTwice(c.env, (data) => stream.writeSSE({ data })),
      )
    ),
  );
const askHono = hatchingItself((context) =>
  hono.fetch(context.request, context)
);

const BODIES = {
  none: () => null,
  empty: () => "",
  stream: () => new Blob(["rows"]).stream(),
};

const LIBRARIES = {
  "node-fetch": async () => (await import("node-fetch")).default,
  "whatwg-node": async () => (await import("@whatwg-node/fetch")).fetch,
};

export const ROUTES = {
  pausing(context) {
    const { length } = context.query;
    const headers = { "content-type": "text/csv" };
    if (length) headers["content-length"] = length;
    return new Response(pausingSource(context), { headers });
  },

  empty: () => new Response("", { headers: { "content-length": "0" } }),

  json: () =>
    Response.json({ saved: true }, {
      status: 201,
      headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]],
    }),

  text: () => new Response("rows"),

  blob: () => new Response(new Blob(["a,b"], { type: "text/csv" })),

  async proxy({ upstream, query }) {
    const { header, library } = query;
    const headers = header ? [header.split(": ")] : [];
    const get = library ? await LIBRARIES[library]() : fetch;
    const url = `${upstream}/?${new URLSearchParams(query)}`;
    const response = await get(url, { headers });
    if (!query.converted) return response;
    return new Response(Readable.toWeb(response.body), response);
  },

  async undecoded({ upstream }) {
    const url = `${upstream}/?encoding=gzip`;
    const response = await fetch(url, { decompress: false });
    return new Response(response.body, response);
  },

  file({ query }) {
    const file = Bun.file("../package.json");
    if (!query.sliced) return new Response(file);
    return new Response(file.slice(0, 4), {
      status: 206,
      headers: { "content-range": `bytes 0-3/${file.size}` },
    });
  },

  events: () => toEventStream(waitForEvents()),

  piped: (context) =>
    new Response(
      ReadableStream.from(listRows(context))
        .pipeThrough(new TextEncoderStream()),
    ),

  pulled: (context) =>
    new Response(
      new ReadableStream({
        pull: (controller) =>
          writeTwice(context, (text) => controller.enqueue(bytesOf(text))),
      }),
    ),

  sse: askHono,

  limit: askHono,

  bodiless: ({ query }) =>
    new Response(BODIES[query.body](), { status: Number(query.status) }),

  socket: hatchingItself((context) =>
    hatchEggs.with({
      signal: ({ request }) => request.signal,
      holdStreams: context.query.held !== "no",
    })(context.table, ({ request }) => {
      const { socket, response } = Deno.upgradeWebSocket(request);
      socket.onopen = () => socket.send("hello");
      return response;
    })(context)
  ),

  generator: hatchingItself(async (context) => {
    const events = hatchEggs(context.table, waitForEvents)(context);
    // The first step ties the generator's call to this request's context.
    await events.next();
    return toEventStream(events);
  }),

  subclass: hatchingItself(async (context) => {
    const Class = context.query.late ? extendGlobal() : Csv;
    const hatch = hatchEggs.with({ holdStreams: true });
    const held = await hatch(context.table, () => new Class(["a", "b"]))(
      context,
    );
    context.log(`${held instanceof Class}, ${held.describe()}`);
    return held;
  }),
};

/** Marks a route that needs its hatched function's result before it answers. */
function hatchingItself(route) {
  return Object.assign(route, { hatchesItself: true });
}

// Calls to trace, each with the tree of spans that it has to give. A child is
// indented, siblings are in alphabetical order, and `!` marks a failure, with
// its `error.type` and its message.
import { rejects } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { trace } from "@opentelemetry/api";
import { Egg, hatchEggs, Nest } from "../../../mod.ts";

const tracer = trace.getTracer("cases");
const open = new Set();
/** The real tracer, with a note of Egg's spans that have not ended. */
const watched = {
  startActiveSpan: (name, work) =>
    tracer.startActiveSpan(name, (span) => {
      const end = span.end.bind(span);
      span.end = () => open.delete(span) && end();
      open.add(span);
      return work(span);
    }),
};
const traced = hatchEggs.with({ tracer: watched });

/** A span of the application's own. */
function mark(name) {
  tracer.startSpan(name).end();
}

/** The same, after the context has had to survive a wait. */
async function work(name, ms = 1) {
  await sleep(ms);
  mark(name);
}

async function* getDb() {
  await work("connect", 5);
  try {
    yield "db";
  } finally {
    await work("disconnect");
  }
}

const getCache = () => work("warm");
const getUser = (_db = Egg(getDb)) => work("select");
const getBroken = async (_db = Egg(getDb)) => {
  await sleep(1);
  throw new Error("broken");
};
const job = () => work("body");

async function transaction(use) {
  await work("begin");
  await use("tx");
  await work("commit");
}
const getTx = () => Egg.around(transaction);

function stream() {
  let left = 2;
  return new Response(
    new ReadableStream({
      pull: (controller) =>
        left-- ? controller.enqueue(new Uint8Array(1)) : controller.close(),
    }),
  );
}

class Redirect extends Error {}
const redirecting = traced.with({
  isSuccess: (thrown) => thrown instanceof Redirect,
});
function leave() {
  throw new Redirect("moved");
}

const indent = (lines) => lines.map((line) => `  ${line}`);
const span = (name, ...children) => [name, ...indent(children.flat())];
const OPEN_DB = span("open getDb", "connect");
const CLOSE_DB = span("close getDb", "disconnect");
const EVERYTHING = span(
  "job",
  "body",
  CLOSE_DB,
  span("open getCache", "warm"),
  OPEN_DB,
  span("open getUser", "select"),
);

export const CASES = {
  "parents": {
    run: traced({ getUser, getCache }, job),
    gives: EVERYTHING,
  },
  "concurrent eggs": {
    run: traced.with({ concurrent: true })({ getUser, getCache }, job),
    gives: EVERYTHING,
  },
  "calls that interleave": {
    run() {
      const hatched = traced({ getUser, getCache }, job);
      return Promise.all([hatched(), hatched()]);
    },
    gives: [...EVERYTHING, ...EVERYTHING],
  },
  "what the caller does afterwards": {
    run: () => traced(job)().then(() => mark("later")),
    gives: [...span("job", "body"), "later"],
  },
  "a generator that comes through a promise": {
    run: traced({
      db: async function getLater() {
        await sleep(1);
        return getDb();
      },
    }, job),
    gives: span(
      "job",
      "body",
      span("close getLater", "disconnect"),
      span("open getLater", "connect"),
    ),
  },
  "a provider that fails": {
    run: () => traced({ getBroken }, job)().catch(() => {}),
    gives: span(
      "job !Error: broken",
      CLOSE_DB,
      "open getBroken !Error: broken",
      OPEN_DB,
    ),
  },
  "a provider that fails while another opens": {
    run() {
      const getSlow = () => work("slow", 30);
      const hatch = traced.with({ concurrent: true });
      return hatch({ getSlow, getBroken }, job)().catch(() => {});
    },
    gives: span(
      "job !Error: broken",
      CLOSE_DB,
      "open getBroken !Error: broken",
      OPEN_DB,
      span("open getSlow", "slow"),
    ),
  },
  "a cleanup that fails": {
    run() {
      function* getFile() {
        yield;
        throw new Error("full");
      }
      return traced({ getFile }, job)().catch(() => {});
    },
    gives: span(
      "job !Error: full",
      "body",
      "close getFile !Error: full",
      "open getFile",
    ),
  },
  "a body that throws a subclass of Error": {
    run: () => rejects(traced({ getDb }, leave), Redirect),
    gives: span("leave !Redirect: moved", CLOSE_DB, OPEN_DB),
  },
  "a body that throws what is no error": {
    run() {
      const refuse = () => Promise.reject(new Response());
      return rejects(traced(refuse), Response);
    },
    gives: span("refuse !_OTHER: an object"),
  },
  "a body that throws what isSuccess accepts": {
    run: () => rejects(redirecting({ getDb }, leave), Redirect),
    gives: span("leave", CLOSE_DB, OPEN_DB),
  },
  "a provider that throws the same": {
    run: () => rejects(redirecting({ leave }, job), Redirect),
    gives: span("job !Redirect: moved", "open leave !Redirect: moved"),
  },
  "an around": {
    run: traced({ getTx, getDb }, job),
    gives: span(
      "job",
      "begin",
      "body",
      CLOSE_DB,
      "close getTx",
      "commit",
      OPEN_DB,
      "open getTx",
    ),
  },
  "an around that fails to begin": {
    run() {
      const getBusy = () => Egg.around(() => Promise.reject(new Error("busy")));
      return traced({ getBusy }, job)().catch(() => {});
    },
    gives: span("job !Error: busy", "open getBusy !Error: busy"),
  },
  "an around with a span of its own": {
    run() {
      const getScope = () =>
        Egg.around((use) =>
          tracer.startActiveSpan(
            "scope",
            (own) => use().finally(() => own.end()),
          )
        );
      return traced({ getScope, getDb }, job)();
    },
    gives: span(
      "job",
      "close getScope",
      "open getScope",
      span("scope", "body", CLOSE_DB, OPEN_DB),
    ),
  },
  "a lazy egg": {
    run: traced(function load(db = Egg(getDb, { lazy: true })) {
      return tracer.startActiveSpan(
        "miss",
        (own) => db().finally(() => own.end()),
      );
    }),
    gives: span("load", CLOSE_DB, span("miss", OPEN_DB)),
  },
  "a nest": {
    async run() {
      const nest = new Nest();
      const hatched = traced({ user: nest.share(getUser) }, job);
      await hatched();
      await hatched();
      await nest[Symbol.asyncDispose]();
    },
    gives: [
      "disconnect",
      ...span("job", "body"),
      ...span("job", "body", OPEN_DB, span("open getUser", "select")),
    ],
  },
  "a held stream that is read": {
    async run() {
      const hatched = traced.with({ holdStreams: true })({ getDb }, stream);
      await (await hatched()).arrayBuffer();
    },
    gives: span("stream", CLOSE_DB, OPEN_DB),
  },
  "a held stream that is cancelled": {
    async run() {
      // A cancelled source keeps its eggs for this long, or else for a second.
      const holdStreams = { idleTimeout: 100 };
      const hatched = traced.with({ holdStreams })({ getDb }, stream);
      await (await hatched()).body.cancel(new Error("gone"));
    },
    gives: span("stream !Error: gone", CLOSE_DB, OPEN_DB),
  },
  "a generator": {
    async run() {
      const rows = traced(async function* list(db = Egg(getDb)) {
        await work("first");
        yield db;
        await work("second");
      });
      for await (const _ of rows()) mark("use");
    },
    gives: [...span("list", CLOSE_DB, "first", OPEN_DB, "second"), "use"],
  },
  "a sync call": {
    run() {
      function* getFile() {
        mark("lock");
        yield;
        mark("unlock");
      }
      const parse = () => mark("body");
      hatchEggs.sync.with({ tracer })({ getFile }, parse)();
    },
    gives: span(
      "parse",
      "body",
      span("close getFile", "unlock"),
      span("open getFile", "lock"),
    ),
  },
};

/** Runs each case in a span of its name, until all of Egg's spans have ended. */
export async function runCases() {
  for (const [name, { run }] of Object.entries(CASES)) {
    await tracer.startActiveSpan(name, async (root) => {
      await run();
      // A held stream's cleanup comes after its reader has finished.
      const deadline = Date.now() + 5_000;
      while (open.size > 0) {
        if (Date.now() > deadline) throw new Error(`${name}: a span is open`);
        await sleep(5);
      }
      root.end();
    });
  }
}

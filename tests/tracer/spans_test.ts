import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs, Nest, type Tracer } from "@egg/egg";
import {
  gate,
  recorder,
  rejectsWith,
  thrice,
  throwsWith,
  tick,
} from "../support/helpers.ts";

/**
 * Writes what Egg does with a tracer: `+` starts a span, `-` ends it and `!`
 * gives it error status. tests/integration/tracing has the parents, with real
 * tracers.
 */
function spans(interfere: (moment: string) => void = () => {}) {
  const { log, expect } = recorder();
  const exceptions: unknown[] = [];
  const tracer: Tracer = {
    startActiveSpan(name, work) {
      interfere("start");
      log.push(`+${name}`);
      const result = work({
        recordException(error) {
          interfere("record");
          exceptions.push(error);
        },
        setStatus({ code }) {
          interfere("status");
          if (code === 2) log.push(`!${name}`);
        },
        end() {
          log.push(`-${name}`);
          interfere("end");
        },
      });
      interfere("return");
      return result;
    },
  };
  return {
    log,
    expect,
    exceptions,
    tracer,
    traced: hatchEggs.with({ tracer }),
  };
}

describe("a failed span", () => {
  async function noted(thrown: unknown, options = {}) {
    const notes: unknown[] = [];
    const tracer: Tracer = {
      startActiveSpan: (_name, work) =>
        work({
          recordException() {},
          setAttribute: (key, value) => notes.push(`${key} ${value}`),
          setStatus: ({ message }) => notes.push(message),
          end() {},
        }),
    };
    await assertRejects(
      hatchEggs.with({ tracer, ...options })(() => Promise.reject(thrown)),
    );
    return notes;
  }

  it("has the error's type and message", async () => {
    class Denied extends Error {}
    assertEquals(await noted(new RangeError("far")), [
      "far",
      "error.type RangeError",
    ]);
    assertEquals(await noted(new Denied("no")), ["no", "error.type Denied"]);
    assertEquals(await noted(new DOMException("late", "TimeoutError")), [
      "late",
      "error.type TimeoutError",
    ]);
  });

  it("shows no value that is no error", async () => {
    assertEquals(await noted("s3cret"), ["a string", "error.type _OTHER"]);
  });

  it("is not one whose thrown value is a success", async () => {
    assertEquals(await noted(new Error(), { isSuccess: () => true }), []);
  });
});

const failure = new Error("failed");
const OPEN_DB = ["+open getDb", "-open getDb"];
const CLOSE_DB = ["+close getDb", "-close getDb"];

async function* getDb() {
  try {
    yield "db";
  } finally {
    await tick();
  }
}

function job() {}

function failing(): never {
  throw failure;
}

describe("a tracer", () => {
  it("gets a span for the call, each opening and each cleanup", async () => {
    const { traced, expect } = spans();
    const getLock = (_db = Egg(getDb)) => ({ [Symbol.dispose]() {} });
    const getName = () => "name";
    const hatched = traced({ getLock, getName, getDb }, job);
    await thrice(async () => {
      await hatched();
      expect(
        "+job",
        ...OPEN_DB,
        "+open getLock",
        "-open getLock",
        "+open getName",
        "-open getName",
        "+close getLock",
        "-close getLock",
        ...CLOSE_DB,
        "-job",
      );
    });
  });

  it("gets a name for a function that has none", async () => {
    const { traced, expect } = spans();
    await traced(() => {})();
    await traced({ db: Egg.value(1) }, () => {})({ db: 2 });
    expect("+anonymous", "-anonymous", "+({ db })", "-({ db })");
  });

  it("keeps a span open for as long as its work", async () => {
    const { traced, expect } = spans();
    const [opening, closing] = [gate(), gate()];
    async function* getSlow() {
      await opening.opened;
      yield;
      await closing.opened;
    }
    const call = traced({ getSlow }, job)();
    await tick();
    expect("+job", "+open getSlow");
    opening.open();
    await tick();
    expect("-open getSlow", "+close getSlow");
    closing.open();
    await call;
    expect("-close getSlow", "-job");
  });

  it("marks only the call when the body fails", async () => {
    const { traced, expect, exceptions } = spans();
    assertStrictEquals(
      await assertRejects(traced({ getDb }, failing)),
      failure,
    );
    expect("+failing", ...OPEN_DB, ...CLOSE_DB, "!failing", "-failing");
    assertEquals(exceptions, [failure]);
  });

  const FAILING = { throws: failing, rejects: () => Promise.reject(failure) };
  for (const [how, fail] of Object.entries(FAILING)) {
    for (const concurrent of [false, true]) {
      it(`marks a provider that ${how}, with concurrent ${concurrent}`, async () => {
        const { traced, expect, exceptions } = spans();
        const getBad = (_db = Egg(getDb)) => fail();
        await assertRejects(traced.with({ concurrent })({ getBad }, job));
        expect(
          "+job",
          ...OPEN_DB,
          "+open getBad",
          "!open getBad",
          "-open getBad",
          ...CLOSE_DB,
          "!job",
          "-job",
        );
        assertEquals(exceptions, [failure, failure]);
      });
    }
  }

  const BAD_CLEANUPS = {
    fails: () => ({ [Symbol.dispose]: failing }),
    overruns: () => ({ [Symbol.asyncDispose]: () => gate().opened }),
    *repeats() {
      yield;
      yield;
    },
  };
  for (const [name, bad] of Object.entries(BAD_CLEANUPS)) {
    it(`marks a cleanup that ${name}`, async () => {
      const { traced, log } = spans();
      await assertRejects(traced.with({ cleanupTimeout: 1 })({ bad }, job));
      assertEquals(log.slice(3), [
        `+close ${name}`,
        `!close ${name}`,
        `-close ${name}`,
        "!job",
        "-job",
      ]);
    });
  }

  it("marks the call for a fault of wiring", async () => {
    const { traced, expect } = spans();
    const getApi = ({ token }: { token: string }) => token;
    await rejectsWith(() => traced({ getApi }, job)({} as never), "missing");
    expect("+job", "!job", "-job");
  });

  it("gets no value, not even one that is thrown", async () => {
    const { traced, log, exceptions } = spans();
    for (const secret of ["hunter2", { token: "hunter2" }]) {
      const hatched = traced(
        { fixed: Egg.value(secret) },
        () => Promise.reject(secret),
      );
      assertStrictEquals(await hatched().catch((error) => error), secret);
    }
    assertEquals(exceptions.length, 2);
    assert(!JSON.stringify([log, exceptions]).includes("hunter2"));
  });

  it("traces a sync call", () => {
    const { tracer, expect } = spans();
    function* getFile() {
      yield "file";
    }
    assertEquals(
      hatchEggs.sync.with({ tracer })({ getFile }, job)(),
      undefined,
    );
    expect(
      "+job",
      "+open getFile",
      "-open getFile",
      "+close getFile",
      "-close getFile",
      "-job",
    );
  });

  it("ends the spans of a sync call that meets an async provider", async () => {
    const { tracer, expect } = spans();
    const getLate = () => Promise.resolve() as unknown;
    throwsWith(hatchEggs.sync.with({ tracer })({ getLate }, job), "async");
    await tick();
    expect(
      "+job",
      "+open getLate",
      "!open getLate",
      "-open getLate",
      "!job",
      "-job",
    );
  });

  it("traces a generator from its first value until it is left", async () => {
    const { traced, expect } = spans();
    const values = traced(async function* count(db = Egg(getDb)) {
      yield db;
      yield db;
    })();
    expect();
    await values.next();
    expect("+count", ...OPEN_DB);
    await values.return();
    expect(...CLOSE_DB, "-count");
  });

  it("ends the call's span when its held stream ends", async () => {
    const { traced, expect } = spans();
    const reply = () => new Response("text");
    const response = await traced.with({ holdStreams: true })(
      { getDb },
      reply,
    )();
    expect("+reply", ...OPEN_DB);
    await response.text();
    await tick(5);
    expect(...CLOSE_DB, "-reply");
  });

  it("marks a lazy egg that fails, but not the call that catches it", async () => {
    const { traced, expect } = spans();
    await traced(function tolerant(load = Egg(failing, { lazy: true })) {
      return load().catch(job);
    })();
    expect(
      "+tolerant",
      "+open failing",
      "!open failing",
      "-open failing",
      "-tolerant",
    );
  });

  it("sees a nest's providers open in the first call only, and never close", async () => {
    const { traced, expect } = spans();
    const getPool = (db = Egg(getDb)) => db;
    {
      await using nest = new Nest();
      const hatched = traced({ pool: nest.share(getPool) }, job);
      await hatched();
      expect("+job", ...OPEN_DB, "+open getPool", "-open getPool", "-job");
      await hatched();
    }
    expect("+job", "-job");
  });

  it("has to have the shape of one, or be undefined", async () => {
    const { traced, expect } = spans();
    throwsWith(
      () => hatchEggs.with({ tracer: {} as Tracer }),
      "invalid",
      "Tracer",
    );
    await traced.with({ tracer: undefined })(job)();
    expect();
  });
});

describe("a tracer that is broken", () => {
  /** Runs calls that succeed and fail, and gives what `console.error` got. */
  async function expectNoHarm(tracer: Tracer) {
    using reports = stub(console, "error");
    for (const concurrent of [false, true]) {
      const { resource, expect } = recorder();
      const traced = hatchEggs.with({ tracer, concurrent });
      const db = resource("db");
      const bad = (_db = Egg(db)) => failing();
      const badClose = () => ({ [Symbol.dispose]: failing });

      assertEquals(await traced({ db }, (all) => all.db)(), "db");
      expect("open db", "commit db");
      const calls = [
        traced({ db }, failing),
        traced({ bad }, job),
        traced({ after: (_db = Egg(db)) => badClose() }, job),
      ];
      for (const call of calls) {
        assertStrictEquals(await assertRejects(call), failure);
        expect("open db", "rollback db");
      }
    }
    return reports.calls.map(({ args }) => args.at(-1));
  }

  function expectAllEnded(log: string[]) {
    const names = (sign: string) =>
      log.filter((line) => line[0] === sign).map((line) => line.slice(1))
        .sort();
    assertEquals(names("-"), names("+"));
  }

  for (const when of ["start", "return", "record", "status", "end"]) {
    it(`leaks nothing and hides no error if it throws at "${when}"`, async () => {
      const broken = new Error("tracer");
      const { tracer, log } = spans((moment) => {
        if (moment === when) throw broken;
      });
      assertEquals(new Set(await expectNoHarm(tracer)), new Set([broken]));
      expectAllEnded(log);
    });
  }

  it("does no harm if it never calls back", async () => {
    assertEquals(await expectNoHarm({ startActiveSpan: job as never }), []);
  });

  it("runs nothing again if it calls back twice or late", async () => {
    const { tracer, log } = spans();
    await expectNoHarm({
      startActiveSpan(name, work) {
        queueMicrotask(() => tracer.startActiveSpan(name, work));
        tracer.startActiveSpan(name, work);
        return tracer.startActiveSpan(name, work);
      },
    });
    expectAllEnded(log);
  });
});

describe("a traced call", () => {
  it("enters an around that an async provider gives", async () => {
    const { traced, log } = spans();
    const getTx = () => Promise.resolve(Egg.around<string>((use) => use("tx")));
    assertEquals(await traced({ tx: getTx }, ({ tx }) => tx)(), "tx");
    assert(log.includes("-close getTx"), `${log}`);
  });

  it("keeps its span open after a lazy egg has opened", async () => {
    const { traced, log, expect } = spans();
    await traced(async function list(open = Egg(getDb, { lazy: true })) {
      await open();
      log.push("body");
    })();
    expect("+list", ...OPEN_DB, "body", ...CLOSE_DB, "-list");
  });
});

import { AsyncLocalStorage } from "node:async_hooks";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { Egg, hatchEggs, type Tracer } from "@egg/egg";
import {
  failsWith,
  failureOf,
  raise,
  recorder,
  thrice,
  tick,
} from "../support/helpers.ts";

const failure = new Error("failed");

/** Logs `+` as a span starts, `!` as it gets error status and `-` as it ends. */
function spans() {
  const { log, expect } = recorder();
  const tracer: Tracer = {
    startActiveSpan(name, work) {
      log.push(`+${name}`);
      return work({
        recordException() {},
        setStatus: () => log.push(`!${name}`),
        end: () => log.push(`-${name}`),
      });
    },
  };
  return { log, expect, traced: hatchEggs.with({ tracer }) };
}

function job() {}

describe("the span of a cleanup", () => {
  const OPEN = ["+open outer", "-open outer", "+open inner", "-open inner"];
  function* outer() {
    yield;
  }

  it("is marked and ended before the next, if it throws undefined", async () => {
    const { traced, expect } = spans();
    const inner = () => ({ [Symbol.dispose]: () => raise(undefined) });
    await failureOf(traced({ outer, inner }, job));
    expect(
      ...["+job", ...OPEN, "+close inner", "!close inner", "-close inner"],
      ...["+close outer", "-close outer", "!job", "-job"],
    );
  });

  it("is marked and ended before the next, if it yields twice", async () => {
    const { traced, expect } = spans();
    function* inner() {
      yield;
      yield;
    }
    await failsWith(traced({ outer, inner }, job), "invalid");
    expect(
      ...["+job", ...OPEN, "+close inner", "!close inner", "-close inner"],
      ...["+close outer", "-close outer", "!job", "-job"],
    );
  });

  it("is marked for an error of its own after the body's", async () => {
    const { traced, log } = spans();
    const file = () => ({ [Symbol.dispose]: () => raise(new Error("other")) });
    await failureOf(traced({ file }, function charge() {
      throw failure;
    }));
    assertEquals(log.filter((line) => line[0] === "!"), [
      "!close file",
      "!charge",
    ]);
  });
});

describe("the span of a call", () => {
  it("is marked and ended if an argument cannot be read", async () => {
    const { traced, expect } = spans();
    const getId = ({ id }: { id: number }) => id;
    const keys = Object.create({
      get id() {
        throw failure;
      },
    });
    assertEquals(await failureOf(() => traced({ getId }, job)(keys)), failure);
    expect("+job", "!job", "-job");
  });

  it("is not marked if lazy eggs share a failure that is caught", async () => {
    const { traced, log } = spans();
    const slow = () => tick().then(() => raise(failure));
    const open = new Egg(slow, { lazy: true });
    const fn = traced(
      { one: open, two: open },
      ({ one, two }) => Promise.all([one, two].map(failureOf)),
    );
    assertEquals(await fn(), [failure, failure]);
    assertEquals(log.filter((line) => line[0] === "!"), ["!open slow"]);
  });
});

describe("the span of an around's cleanup", () => {
  async function marksOf(commit: () => void, body: () => void) {
    const { traced, log } = spans();
    const tx = () =>
      Egg.around<void>((use) => Promise.resolve(use()).then(commit));
    await failureOf(traced({ tx }, body));
    return log.filter((line) => line.startsWith("!close"));
  }

  it("is marked for a failed commit, and not for a rollback", async () => {
    assertEquals(await marksOf(() => raise(failure), job), ["!close tx"]);
    assertEquals(await marksOf(job, () => raise(failure)), []);
  });
});

describe("the span of an opening", () => {
  it("ends inside the call's, if its around is never entered", async () => {
    const { traced, expect } = spans();
    const failing = () => tick().then(() => raise(failure));
    const tx = () => Egg.around<void>((use) => use());
    await failureOf(traced.with({ concurrent: true })({ failing, tx }, job));
    expect(
      ...["+job", "+open failing", "+open tx", "!open failing"],
      ...["-open failing", "!job", "-open tx", "-job"],
    );
  });

  it("is the one marked, if its around fails to begin", async () => {
    const { traced, log } = spans();
    const tx = () => Egg.around(() => raise(failure));
    const later = () => {};
    await failureOf(traced.with({ concurrent: true })({ tx, later }, job));
    assertEquals(log.filter((line) => line[0] === "!"), ["!open tx", "!job"]);
  });

  it("covers a promised generator, which then closes as usual", () => {
    const { traced, log, expect } = spans();
    async function* open() {
      log.push("start");
      yield "db";
    }
    const db = () => Promise.resolve(open());
    const fn = traced({ db }, function read({ db }) {
      return db;
    });
    return thrice(async () => {
      assertEquals(await fn(), "db");
      expect(
        "+read",
        "+open db",
        "start",
        "-open db",
        "+close db",
        "-close db",
        "-read",
      );
    });
  });

  it("is the active one when a promised generator starts", async () => {
    const active = new AsyncLocalStorage<string>();
    const span = { recordException() {}, setStatus() {}, end() {} };
    const tracer: Tracer = {
      startActiveSpan: (name, work) => active.run(name, work, span),
    };
    function* open() {
      yield active.getStore();
    }
    const db = () => Promise.resolve(open());
    const fn = hatchEggs.with({ tracer })({ db }, ({ db }) => db);
    assertEquals<unknown>(await fn(), "open db");
  });

  it("causes no complaint about a tracer that works", async () => {
    using report = stub(console, "error");
    const { traced } = spans();
    await traced({ job }, job)();
    await failureOf(traced({ job }, () => raise(failure)));
    assertEquals(report.calls, []);
  });
});

// Values from another realm, as under Jest, and thenables that start work.
import vm from "node:vm";
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  failsWith,
  failureOf,
  inAllModes,
  raise,
  recorder,
  send,
  throwsWith,
  tick,
} from "../support/helpers.ts";

describe("from another realm", () => {
  inAllModes("an error that a guard returns is refused", async (hatch) => {
    const errors = ["new Error()", "new (class Denied extends TypeError {})()"];
    for (const text of errors) {
      const before = [() => vm.runInNewContext(text)];
      await failsWith(hatch.with({ before })(() => {}), "invalid", "guard");
    }
  });

  inAllModes("a plain object that a guard returns passes", async (hatch) => {
    const before = [
      () => vm.runInNewContext("({ name: 'Error', message: '' })"),
    ];
    assertEquals(await hatch.with({ before })(() => "ran")(), "ran");
  });

  inAllModes("a promise is no context", async (hatch) => {
    const context = () => vm.runInNewContext("Promise.reject(new Error())");
    await failsWith(hatch.with({ context })(() => {}), "invalid", "a promise");
  });

  it("a promise is awaited, and a generator closed", async () => {
    const { log, expect } = recorder();
    const open = vm.runInNewContext(
      `async () => (function* () { try { yield "db" } finally { log.push("close") } })()`,
      { log },
    );
    const fn = hatchEggs({ db: () => open() }, ({ db }) => raise(db));
    assertEquals(await failureOf(fn), "db");
    expect("close");
  });
});

describe("a thenable that starts its work when it is awaited", () => {
  /** Like a query builder. */
  const queryOf = (log: string[]) => ({ then: () => log.push("ran") });

  it("is not started by a sync call that refuses it", async () => {
    const { log, expect } = recorder();
    const providers = [
      () => queryOf(log),
      () => ({ [Symbol.dispose]: () => queryOf(log) }),
      () => Egg.around(() => queryOf(log)),
    ];
    const tracer = {
      startActiveSpan: (_: string, work: CallableFunction) =>
        work({ end() {}, recordException() {}, setStatus() {} }),
    };
    for (const hatch of [hatchEggs.sync, hatchEggs.sync.with({ tracer })]) {
      for (const provider of providers) {
        throwsWith(() => send(hatch({ provider }, () => {})), "async");
      }
    }
    await tick();
    expect();
  });

  it("is not started as a context or as a provider", async () => {
    const { log, expect } = recorder();
    await failsWith(
      hatchEggs.with({ context: () => queryOf(log) })(() => {}),
      "invalid",
    );
    throwsWith(() => new Egg(queryOf(log) as never), "invalid");
    throwsWith(() => Egg(queryOf(log) as never), "unhatched");
    await tick();
    expect();
  });
});

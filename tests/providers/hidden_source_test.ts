// Functions whose text is not their own: bytecode, mocks, bound and proxied ones.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs } from "@egg/egg";
import {
  failsWith,
  failureOf,
  inAllModes,
  raise,
  recorder,
  send,
  thrice,
} from "../support/helpers.ts";
import { define } from "../support/hosts.ts";

/** Has these functions print `text`. Real bytecode is run in runtimes/. */
function printing(text: string, ...functions: unknown[]) {
  const { toString } = Function.prototype;
  return define(Function.prototype, "toString", function (this: unknown) {
    return functions.includes(this) ? text : toString.call(this);
  });
}

const BYTECODE = {
  Hermes: "function purge(a0) { [bytecode] }",
  bytenode: "\u200b".repeat(40),
};

for (const [tool, text] of Object.entries(BYTECODE)) {
  describe(`the bytecode of ${tool}`, () => {
    inAllModes("is refused in a strict function", async (hatch) => {
      const purge = ({ admin = Egg(() => raise("denied")) }) => admin;
      using _ = printing(text, purge);
      const call = () =>
        send(hatch.with({ strict: true })(purge), { admin: 1 });
      await failsWith(call, "invalid", "bytecode");
    });

    inAllModes("is refused in a provider that takes keys", async (hatch) => {
      const getUser = ({ id }: { id: number }) => id;
      using _ = printing(text, getUser);
      await failsWith(
        () => hatch({ getUser }, () => {})({ id: 1 }),
        "invalid",
        "bytecode",
      );
    });

    inAllModes("gets the failure at its yield", async (hatch) => {
      const { syncResource, expect } = recorder();
      const tx = syncResource("tx");
      using _ = printing(text, tx);
      await failureOf(hatch({ tx }, () => raise(new Error())));
      expect("open tx", "rollback tx");
    });
  });
}

/** A mock with the interface of `vi.fn` and `jest.fn`, which runtimes/ runs. */
function mock(implementation: CallableFunction) {
  const fn = (...args: unknown[]) => implementation(...args);
  return Object.assign(fn, {
    getMockImplementation: () => implementation,
    mockImplementation: (next: CallableFunction) => implementation = next,
  });
}

describe("a mock that gets another implementation", () => {
  inAllModes("takes the keys of the new one", async (hatch) => {
    const guard = mock(() => {});
    const fn = hatch.with({ strict: true, before: [guard] })({}, () => {});
    await thrice(() => send(fn, { role: "guest" }));
    guard.mockImplementation(({ role = "admin" } = {}) => raise(role));
    assertEquals(await failureOf(() => send(fn, { role: "guest" })), "guest");
  });

  inAllModes("rolls back if the new one can", async (hatch) => {
    const { syncResource, expect } = recorder();
    const tx = mock(function* () {
      yield;
    });
    const fn = hatch((_tx = Egg(tx)) => raise(new Error()));
    await thrice(() => failureOf(fn));
    tx.mockImplementation(syncResource("tx"));
    await failureOf(fn);
    expect("open tx", "rollback tx");
  });

  inAllModes(
    "has the eggs of the new one when it is hatched",
    async (hatch) => {
      const body = mock(() => "none");
      const fn = hatch(body);
      await thrice(fn);
      const getDb = () => "db";
      body.mockImplementation((db = Egg(getDb)) => db);
      assertEquals(await fn(), "db");
    },
  );
});

describe("a provider with no parameters to be seen", () => {
  const guard = ({ request = "" } = {}) => void request;
  const warningsOf = (provider: () => unknown) =>
    checkEggs(hatchEggs.with({ before: [provider] })(() => {})).warnings;

  it("is warned of by checkEggs if it is bound or proxied", () => {
    for (const hidden of [guard.bind(null), new Proxy(guard, {})]) {
      const warnings = warningsOf(hidden);
      assertEquals(warnings.map(({ code }) => code), ["dynamic"]);
      assertStringIncludes(warnings[0].message, "gets no keys");
    }
  });

  it("is not warned of if it is built in", () => {
    assertEquals(warningsOf(Date.now), []);
    assertEquals(warningsOf(Map as never), []);
  });

  it("still runs", async () => {
    const one = ((value: number) => value).bind(null, 1);
    assertEquals(await hatchEggs({ one }, ({ one }) => one)(), 1);
  });
});

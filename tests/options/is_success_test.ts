import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import {
  errorsIn,
  failsWith,
  failureOf,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  thrice,
  throwsWith,
  tick,
} from "../support/helpers.ts";

const redirect = { location: "/done" };
const boom = new Error("boom");
const isSuccess = (thrown: unknown) => thrown === redirect;

describe("isSuccess", () => {
  inAllModes("commits, and then throws what it accepted", (hatch) => {
    const { syncResource, expect } = recorder();
    const getTx = syncResource("tx");
    const action = hatch.with({ isSuccess });
    const scope = { e: Egg, getTx, redirect, parse: Number, text: "1" };
    const forms = [
      action((_tx = Egg(getTx)) => raise(redirect)),
      action({ tx: getTx }, () => raise(redirect)),
      action(compiled("(t = e(getTx)) => { throw redirect }", scope)),
      action.with({ before: [getTx] })(
        compiled("(n = parse(text)) => { throw redirect }", scope),
      ),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertStrictEquals(await failureOf(fn), redirect);
        expect("open tx", "commit tx");
      }
    });
  });

  inAsyncModes("lets an around commit after a rejection", async (hatch) => {
    const { log, expect } = recorder();
    const tx = () =>
      Egg.around<void>(async (use) => {
        await use();
        log.push("commit");
      });
    const fn = hatch.with({ isSuccess })(
      { tx },
      () => Promise.reject(redirect),
    );
    assertStrictEquals(await failureOf(fn), redirect);
    expect("commit");
  });

  inAllModes("is asked about a generator's body", async (hatch) => {
    const { syncResource, expect } = recorder();
    const fn = hatch.with({ isSuccess })(
      { tx: syncResource("tx") },
      function* () {
        yield 1;
        throw redirect;
      },
    );
    const rows = fn();
    assertEquals((await rows.next()).value, 1);
    assertStrictEquals(await failureOf(() => rows.next()), redirect);
    expect("open tx", "commit tx");
  });

  inAllModes("rolls back what it does not accept", async (hatch) => {
    const { syncResource, expect } = recorder();
    const fn = hatch.with({ isSuccess })(
      { tx: syncResource("tx") },
      () => raise(boom),
    );
    assertStrictEquals(await failureOf(fn), boom);
    expect("open tx", "rollback tx");
  });

  inAllModes(
    "gives a failed cleanup's error, and no redirect",
    async (hatch) => {
      function* tx() {
        yield;
        throw boom;
      }
      const fn = hatch.with({ isSuccess })({ tx }, () => raise(redirect));
      assertStrictEquals(await failureOf(fn), boom);
    },
  );

  inAllModes("is not asked about a provider or a guard", async (hatch) => {
    const { syncResource, expect } = recorder();
    const [tx, login] = [syncResource("tx"), () => raise(redirect)];
    const action = hatch.with({ isSuccess: () => true });
    const forms = [
      action({ tx, login }, () => {}),
      action.with({ before: [tx, login] })(() => {}),
      action({ tx, joined: action(login) }, () => {}),
    ];
    for (const fn of forms) {
      assertStrictEquals(await failureOf(fn), redirect);
      expect("open tx", "rollback tx");
    }
  });

  inAsyncModes("is not asked about a lazy egg's failure", async (hatch) => {
    for (const thrown of [redirect, "login"]) {
      const { resource, expect } = recorder();
      const login = new Egg(() => raise(thrown), { lazy: true });
      const action = hatch.with({ isSuccess: () => true });
      const fn = action({ tx: resource("tx"), login }, ({ login }) => login());
      assertStrictEquals(await failureOf(fn), thrown);
      expect("open tx", "rollback tx");
    }
  });

  inAllModes("does not save a call that has been aborted", async (hatch) => {
    for (const thrown of [redirect, boom]) {
      const { syncResource, expect } = recorder();
      const client = new AbortController();
      const action = hatch.with({
        isSuccess: () => true,
        signal: () => client.signal,
      });
      const fn = action({ tx: syncResource("tx") }, () => {
        client.abort(boom);
        throw thrown;
      });
      assertStrictEquals(await failureOf(fn), boom);
      expect("open tx", "rollback tx");
    }
  });

  inAllModes("is not asked about a fault of wiring", async (hatch) => {
    const { syncResource, expect } = recorder();
    const tx = syncResource("tx");
    const fn = hatch.with({ isSuccess: () => true })({ tx }, () => Egg(tx));
    await failsWith(fn, "unhatched");
    expect("open tx", "rollback tx");
  });

  inAllModes("loses neither error if it throws", async (hatch) => {
    const { syncResource, expect } = recorder();
    const action = hatch.with({ isSuccess: () => raise(boom) });
    const fn = action({ tx: syncResource("tx") }, () => raise(redirect));
    assertEquals(
      new Set(errorsIn(await failureOf(fn))),
      new Set([redirect, boom]),
    );
    expect("open tx", "rollback tx");
  });

  it("does not take a promise for a yes", async () => {
    const { resource, expect } = recorder();
    const action = hatchEggs.with({
      isSuccess: (() => Promise.resolve(false)) as never,
    });
    const fn = action({ tx: resource("tx") }, () => raise(boom));
    const [refusal, thrown] = errorsIn(await failureOf(fn));
    throwsWith(() => raise(refusal), "invalid", "isSuccess", "promise");
    assertStrictEquals(thrown, boom);
    expect("open tx", "rollback tx");
  });

  it("is kept by a later with, unless that gives another", async () => {
    const { resource, expect } = recorder();
    const [tx, action] = [resource("tx"), hatchEggs.with({ isSuccess })];
    await failureOf(
      action.with({ strict: true })({ tx }, () => raise(redirect)),
    );
    expect("open tx", "commit tx");
    await failureOf(
      action.with({ isSuccess: () => false })({ tx }, () => raise(redirect)),
    );
    expect("open tx", "rollback tx");
  });

  it("has to be a function", () => {
    throwsWith(
      () => hatchEggs.with({ isSuccess: true as never }),
      "invalid",
      "isSuccess",
    );
  });
});

describe("an isSuccess that accepts anything", () => {
  function accepting(hatch: typeof hatchEggs) {
    const asked: unknown[] = [];
    const action = hatch.with({
      isSuccess: (thrown) => asked.push(thrown) > 0,
    });
    return { action, asked };
  }

  inAllModes("is not asked about a default before an egg", async (hatch) => {
    const { syncResource, expect } = recorder();
    const { action, asked } = accepting(hatch);
    const getTx = syncResource("tx");
    const save = action(
      (_tx = Egg(getTx), _id = raise(boom), _db = Egg(() => 1)) => {},
    );
    assertStrictEquals(await failureOf(save), boom);
    assertEquals(asked, []);
    expect("open tx", "rollback tx");
  });

  inAllModes("is not asked about the reason of an abort", async (hatch) => {
    const { action, asked } = accepting(hatch);
    for (const throws of [true, false]) {
      const leaving = new AbortController();
      const save = action.with({ signal: () => leaving.signal })(() => {
        leaving.abort(boom);
        if (throws) leaving.signal.throwIfAborted();
      });
      assertStrictEquals(await failureOf(save), boom);
    }
    assertEquals(asked, []);
  });

  inAsyncModes(
    "is not asked about an around that fails early",
    async (hatch) => {
      const { action, asked } = accepting(hatch);
      const getTx = () =>
        Egg.around((use) => Promise.race([use("tx"), Promise.reject(boom)]));
      assertStrictEquals(
        await failureOf(action({ getTx }, () => tick())),
        boom,
      );
      assertEquals(asked, []);
    },
  );

  inAsyncModes(
    "accepts undefined after a lazy egg has opened",
    async (hatch) => {
      const { resource, expect } = recorder();
      const getTx = resource("tx");
      const save = accepting(hatch).action(
        async (open = Egg(getTx, { lazy: true })) => {
          await open();
          raise(undefined);
        },
      );
      assertEquals(await failureOf(save), undefined);
      expect("open tx", "commit tx");
    },
  );
});

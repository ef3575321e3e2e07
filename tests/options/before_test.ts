import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import {
  failsWith,
  failureOf,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  send,
  thrice,
  tick,
} from "../support/helpers.ts";

const denied = new Error("403");
const deny = () => raise(denied);

describe("a guard that would let everyone in", () => {
  inAllModes("is refused if it returns its refusal", async (hatch) => {
    const { syncResource, step, expect } = recorder();
    for (
      const refusal of [false, denied, new Response(null, { status: 401 })]
    ) {
      const before = [syncResource("a"), () => refusal];
      const fn = hatch.with({ before })({ db: step("db") }, step("body"));
      await failsWith(fn, "invalid", "To refuse, throw");
      expect("open a", "rollback a");
    }
  });

  inAllModes("is refused if it only makes a guard", async (hatch) => {
    const requireRole = () => deny;
    class RoleChecker {
      hatch = deny;
    }
    for (const maker of [requireRole, RoleChecker]) {
      const fn = hatch.with({ before: [maker] })(() => "secret");
      await failsWith(fn, "invalid", maker.name, "never run");
    }
  });

  inAllModes("is none for giving any other value", async (hatch) => {
    const client = Object.assign(() => {}, { query() {} });
    for (const value of [undefined, null, 0, true, client, { hatch: 1 }]) {
      assertEquals(await hatch.with({ before: [() => value] })(() => 1)(), 1);
    }
  });
});

describe("before", () => {
  inAllModes("opens first, in order, and closes last", (hatch) => {
    const { syncResource, step, expect } = recorder();
    const [a, b, db] = ["a", "b", "db"].map(syncResource);
    const guarded = hatch.with({ before: [a] }).with({ before: [b] });
    const body = step("body");
    const forms = [
      guarded((_db = Egg(db)) => body()),
      guarded(({ db: _db = Egg(db) }) => body()),
      guarded({ db }, body),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect(
          ...["open a", "open b", "open db", "body"],
          ...["commit db", "commit b", "commit a"],
        );
      }
    });
  });

  inAsyncModes("holds back every egg until all have opened", (hatch) => {
    const { log, step, expect } = recorder();
    const slow = (name: string) => async () => {
      log.push(`start ${name}`);
      await tick();
      log.push(`end ${name}`);
    };
    const db = step("db");
    const guarded = hatch.with({ before: [slow("a"), slow("b")] });
    const inner = guarded({ db }, () => {});
    const forms = [
      inner,
      guarded((_db = Egg(step("db"))) => {}),
      hatch({ inner }, () => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect("start a", "end a", "start b", "end b", "db");
      }
    });
  });

  inAllModes("stops the call at the guard that fails", (hatch) => {
    const { syncResource, step, expect } = recorder();
    const before = [syncResource("a"), deny, step("b")];
    const fn = hatch.with({ before })({ db: step("db") }, step("body"));
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), denied);
      expect("open a", "rollback a");
    });
  });

  inAsyncModes("guards functions that have no eggs", (hatch) => {
    const guarded = hatch.with({ before: [deny] });
    class Service {
      @guarded
      async method() {}
    }
    const calls = [
      guarded(() => {}),
      guarded((() => {}).bind(null)),
      guarded(hatch(() => {})),
      hatch(guarded(() => {})),
      () => new Service().method(),
      () => guarded(function* () {})().next(),
      () => new Nest().hatch(guarded(() => {})),
    ];
    return thrice(async () => {
      for (const call of calls) {
        assertStrictEquals(await failureOf(call), denied);
      }
    });
  });

  inAllModes("runs though the caller replaces the same egg", (hatch) => {
    const fn = hatch.with({ before: [deny] })((user = Egg(deny)) => user);
    return thrice(async () => {
      assertStrictEquals(await failureOf(() => send(fn, "admin")), denied);
    });
  });

  inAllModes("reads the caller's keys, and gives no name", (hatch) => {
    const { log, expect } = recorder();
    const guard = ({ id = 0 }) => log.push(`guard ${id}`);
    const rest = ({ ...all }) => Object.keys(all);
    const fn = hatch.with({ before: [guard] })({ rest }, (all) => all);
    return thrice(async () => {
      assertEquals(await send(fn, { id: 1 }), { id: 1, rest: ["id"] });
      expect("guard 1");
    });
  });

  inAllModes("shares the call's cache", (hatch) => {
    const { step, expect } = recorder();
    const getUser = step("user");
    const guard = (user = Egg(getUser)) => user;
    const forms = [false, true].map((strict) =>
      hatch.with({ strict, before: [guard, getUser, guard] })(
        (user = Egg(getUser)) => user,
      )
    );
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await fn(), "user");
        expect("user");
      }
    });
  });

  inAllModes("obeys overrides while they last", (hatch) => {
    const guard = (): void => deny();
    const fn = hatch.with({ before: [guard] })(() => "in");
    return thrice(async () => {
      assertEquals(await Egg.override(guard, () => {}, fn), "in");
      assertStrictEquals(await failureOf(fn), denied);
      using _ = Egg.override(guard, () => {});
      assertEquals(await fn(), "in");
    });
  });

  inAllModes("runs when its function joins another call", (hatch) => {
    const { step, expect } = recorder();
    const body = step("body");
    const inner = hatch.with({ before: [deny] })(body);
    const forms = [
      hatch({ inner }, () => {}),
      hatch.with({ strict: true })((_inner = Egg(inner)) => {}),
    ];
    const after = hatch((_open = Egg(body), _inner = Egg(inner)) => {});
    return thrice(async () => {
      for (const fn of forms) assertStrictEquals(await failureOf(fn), denied);
      expect();
      assertStrictEquals(await failureOf(after), denied);
      expect("body");
    });
  });

  inAllModes("cannot be taken away, and leaves its parent", async (hatch) => {
    const before = [deny];
    const parent = hatch.with({ strict: true });
    const guarded = parent.with({ before });
    before.pop();
    for (const later of [{ before: [] }, { before: undefined }]) {
      assertStrictEquals(await failureOf(guarded.with(later)(() => 1)), denied);
    }
    assertEquals(await parent(() => 1)(), 1);
  });

  it("refuses what would guard nothing", async () => {
    const lazy = new Egg(deny, { lazy: true });
    for (const before of [deny, [undefined], [lazy], Array(1)]) {
      const declare = () => hatchEggs.with({ before: before as [] });
      await failsWith(declare, "invalid", "before");
    }
  });

  it("refuses an async guard in a sync call", async () => {
    const { step, expect } = recorder();
    const before = [() => Promise.resolve()];
    await failsWith(hatchEggs.sync.with({ before })(step("body")), "async");
    expect();
  });
});

describe("a guard that gives a built-in object", () => {
  it("passes, unless that is a Response", async () => {
    const getRoles = () => new Set(["admin"]);
    assertEquals(
      await hatchEggs.with({ before: [getRoles] })(() => "in")(),
      "in",
    );
  });
});

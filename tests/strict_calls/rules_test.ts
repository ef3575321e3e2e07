import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, Egg as Depends, EggHatchingError, hatchEggs } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import {
  failsWith,
  failureOf,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  send,
  thrice,
} from "../support/helpers.ts";

const STRICT = { strict: true } as const;
const getUser = () => "guest";
const readUser = ({ user = "nobody" }) => user;

/** A call's result, or the code of its fault. */
async function outcomeOf(call: () => unknown) {
  try {
    return await call();
  } catch (error) {
    return error instanceof EggHatchingError ? error.code : raise(error);
  }
}

describe("a strict function in a loose call", () => {
  it("shares no run whose check was shared loosely", async () => {
    const check = ({ role = "anyone" }) => role;
    const owner = ({ role: _ = Egg(() => "owner"), ok = Egg(check) }) => ok;
    const inner = hatchEggs.with({ strict: true })(
      { checked: owner },
      ({ checked }) => checked,
    );
    const fn = hatchEggs(
      { a: check, b: owner, c: inner },
      ({ b, c }) => [b, c],
    );
    assertEquals(await fn(), ["anyone", "owner"]);
  });
});

describe("strict: the caller replaces no egg", () => {
  inAllModes("drops an argument in an egg's position", (hatch) => {
    const fn = hatch.with(STRICT)((id: number, user = Egg(getUser), n = 0) => {
      return [id, user, n];
    });
    return thrice(async () => {
      assertEquals(await send(fn, 1, "admin", 2), [1, "guest", 2]);
      assertEquals(await send(fn, 1), [1, "guest", 0]);
      assertEquals(await send(fn, 1, null), [1, "guest", 0]);
    });
  });

  inAllModes("drops a key of an egg's name, own or inherited", (hatch) => {
    const strict = hatch.with(STRICT);
    const forms = [
      strict(({ id = 0, user = Egg(getUser) }) => [id, user]),
      strict(({ id = 0, user: who = Egg(getUser) } = {}) => [id, who]),
      strict(({ id = 0, "user": who = Egg(getUser) }) => [id, who]),
      strict(({ user = Egg(getUser), ...rest }) => [rest.id, user]),
      strict({ user: getUser }, (all) => [Object(all).id, all.user]),
    ];
    const inherited = Object.create({ user: "admin" });
    inherited.id = 1;
    const frozen = Object.freeze({ id: 1, user: "admin" });
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await send(fn, frozen), [1, "guest"]);
        assertEquals(await send(fn, inherited), [1, "guest"]);
      }
    });
  });

  inAllModes("drops it from whatever is sent for the keys", (hatch) => {
    const strict = hatch.with(STRICT);
    const forms = [
      strict(({ length = Egg(getUser) }) => length),
      strict(({ length = Egg(getUser), ..._rest }) => length),
      strict({ length: getUser }, ({ length }) => length),
    ];
    const sent = [
      JSON.parse('{ "__proto__": { "length": "admin" } }'),
      new Proxy({}, { get: () => "admin" }),
      ["admin"],
      "admin",
      (_admin: string) => {},
    ];
    return thrice(async () => {
      for (const fn of forms) {
        for (const keys of sent) {
          const outcome = await outcomeOf(() => send(fn, keys));
          if (outcome !== "invalid") assertEquals(outcome, "guest");
        }
      }
    });
  });

  inAllModes("drops it from each object parameter", (hatch) => {
    const fn = hatch.with(STRICT)((
      { id = 0 },
      { seen = Egg(readUser), user = Egg(getUser) },
    ) => [id, seen, user]);
    const keys = { id: 1, user: "admin" };
    return thrice(async () => {
      assertEquals(await send(fn, keys, keys), [1, "nobody", "guest"]);
    });
  });

  inAllModes("gives a table's function its keys alone", async (hatch) => {
    const fn = hatch.with(STRICT)({}, (...args: unknown[]) => args);
    assertEquals(await send(fn, { id: 1 }, "admin"), [{ id: 1 }]);
  });

  inAllModes("is not fooled by how a default is spelled", async (hatch) => {
    const isLive = Boolean("yes");
    const library = { Egg };
    const spellings = [
      (user = isLive ? Egg(getUser) : "tester") => user,
      (user = isLive && Egg(getUser)) => user,
      (user = Egg?.(getUser)) => user,
      (user = library["Egg"](getUser)) => user,
      (user = Egg(...[getUser] as const)) => user,
      (user = `${Egg(getUser)}`) => user,
      (user = (() => Egg(getUser))()) => user,
      ({ user } = { user: Egg(getUser) }) => user,
      (user = Egg(getUser), _other = Depends(getUser)) => user,
      (_other = Egg(getUser), user = Depends(getUser)) => user,
    ];
    for (const fn of spellings) {
      const call = () => send(hatch.with(STRICT)(fn), "admin", "admin");
      const outcome = await outcomeOf(call);
      if (outcome !== "invalid") assertEquals(outcome, "guest", String(fn));
    }
  });

  inAllModes("drops an argument for a destructured egg", (hatch) => {
    const getSession = () => ({ user: "guest" });
    const strict = hatch.with(STRICT);
    const byPosition = strict(({ user } = Egg(getSession)) => user);
    const byKey = strict(({ session: { user } = Egg(getSession) }) => user);
    return thrice(async () => {
      assertEquals(await send(byPosition, { user: "admin" }), "guest");
      assertEquals(await send(byKey, { session: { user: "admin" } }), "guest");
    });
  });

  inAllModes("drops an argument for an egg that is made anew", (hatch) => {
    const role = (name: string) => () => name;
    const fn = hatch.with(STRICT)((name: string, has = Egg(role(name))) => has);
    return thrice(async () => {
      assertEquals(await send(fn, "guest", "admin"), "guest");
      assertEquals(await send(fn, "editor", "admin"), "editor");
    });
  });

  inAllModes("knows Egg under another name", (hatch) => {
    const strict = hatch.with(STRICT);
    const library = { Egg };
    const aliased = strict((user = Depends(getUser)) => user);
    const member = strict((user = library.Egg(getUser)) => user);
    const keyed = strict(({ user = Depends(getUser) }) => user);
    return thrice(async () => {
      assertEquals(await send(aliased, "admin"), "guest");
      assertEquals(await send(member, "admin"), "guest");
      assertEquals(await send(keyed, { user: "admin" }), "guest");
    });
  });

  inAsyncModes("guards a method, a field and a generator", (hatch) => {
    const strict = hatch.with(STRICT);
    class Service {
      prefix = "I am";
      @strict
      async method(user = Egg(getUser)) {
        return await `${this.prefix} ${user}`;
      }
      @strict
      field = async (user = Egg(getUser)) => await user;
    }
    const stream = strict(function* (user = Egg(getUser)) {
      yield user;
    });
    return thrice(async () => {
      assertEquals(await new Service().method("admin"), "I am guest");
      assertEquals(await new Service().field("admin"), "guest");
      for await (const user of stream("admin")) assertEquals(user, "guest");
    });
  });

  inAllModes("shows no provider a dropped key", (hatch) => {
    const strict = hatch.with(STRICT);
    const readAll = ({ ...all }) => all;
    const forms = [
      strict(({ all = Egg(readAll), user = Egg(readUser) }) => [all, user]),
      strict({ all: readAll, user: readUser }, ({ all, user }) => [all, user]),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        const keys = { id: 1, user: "admin", all: "x" };
        assertEquals(await send(fn, keys), [{ id: 1 }, "nobody"]);
      }
    });
  });

  inAllModes("lets no key displace a provider's own egg", (hatch) => {
    const keyed = ({ user = Egg(getUser) }) => user;
    const aliased = ({ user = Depends(getUser) }) => user;
    const table = hatch({ user: getUser }, ({ user }) => user);
    const joined = hatch(({ user = Egg(getUser) }) => user);
    const fn = hatch.with(STRICT)(
      { keyed, aliased, table, joined },
      (all) => [all.keyed, all.aliased, all.table, all.joined],
    );
    return thrice(async () => {
      assertEquals(await send(fn, { user: "admin" }), Array(4).fill("guest"));
    });
  });

  inAllModes("lets none displace the egg of a class or a mock", (hatch) => {
    class Guard {
      user: string;
      constructor({ user = Egg(getUser) }) {
        this.user = user;
      }
    }
    class Heir extends Guard {}
    const object = { hatch: ({ user = Egg(getUser) }) => user };
    const mocked = () => "real";
    const fn = hatch.with(STRICT)(
      { Heir, object, mocked },
      (all) => [all.Heir.user, all.object, all.mocked],
    );
    return thrice(async () => {
      using _ = Egg.override(mocked, ({ user = Egg(getUser) }) => user);
      assertEquals(await send(fn, { user: "admin" }), Array(3).fill("guest"));
    });
  });

  inAllModes(
    "lets none displace an aliased egg, from the first call",
    (hatch) => {
      const aliased = ({ user = Depends(getUser), page = Number("1") }) => {
        return [user, page];
      };
      const fn = hatch.with(STRICT)({ aliased }, ({ aliased }) => aliased);
      return thrice(async () => {
        const outcome = await outcomeOf(() => send(fn, { user: "admin" }));
        if (outcome !== "invalid") assertEquals(outcome, ["guest", 1]);
      });
    },
  );

  inAllModes("lets none displace an egg in disguise", (hatch) => {
    const isLive = Boolean("yes");
    const disguised = [
      ({ user = isLive ? Egg(getUser) : "tester" }) => user,
      ({ user = Depends(getUser) }, _other = Egg(getUser)) => user,
      ({ user = Egg(getUser).trim() }) => user,
    ].map((seen) => hatch.with(STRICT)({ seen }, ({ seen }) => seen));
    return thrice(async () => {
      for (const fn of disguised) {
        const outcome = await outcomeOf(() => send(fn, { user: "admin" }));
        if (outcome !== "invalid") assertEquals(outcome, "guest");
      }
    });
  });

  inAllModes("fills a provider's key whose default is a call", (hatch) => {
    const getPage = ({ limit = Math.min(50, 100) }) => limit;
    const fn = hatch.with(STRICT)({ getPage }, ({ getPage }) => getPage);
    return thrice(async () => {
      assertEquals(await fn(), 50);
      const outcome = await outcomeOf(() => send(fn, { limit: 10 }));
      if (outcome !== "invalid") assertEquals(outcome, 10);
    });
  });

  inAllModes("passes no more arguments than the function names", (hatch) => {
    // Reading `arguments` openly would be refused.
    const count = new Function("id", 'return eval("arguments.length")');
    const fn = hatch.with(STRICT)(count as () => number);
    return thrice(async () => assertEquals(await send(fn, 1, 2, 3), 1));
  });

  inAllModes("refuses a function in which eggs could hide", async (hatch) => {
    const { step, expect } = recorder();
    const body = step("body");
    const inner = (user = Egg(getUser)) => body() + user;
    const hiding = [
      inner.bind(null),
      (...args: [string?]) => inner(...args),
      (_id: number, ...args: [string?]) => inner(...args),
      function () {
        return inner(arguments[0]);
      },
      function (user?: string) {
        if (user === void 0) user = Egg(getUser);
        return body() + user;
      },
    ];
    for (const fn of hiding) {
      await failsWith(() => send(hatch.with(STRICT)(fn), "a", "b"), "invalid");
    }
    expect();
  });

  inAllModes("takes a bound function with a table", async (hatch) => {
    const body = ({ user }: { user: string }) => user;
    const fn = hatch.with(STRICT)({ user: getUser }, body.bind(null));
    assertEquals(await send(fn, { user: "admin" }), "guest");
  });

  inAllModes("refuses a default that calls with arguments", async (hatch) => {
    const strict = hatch.with(STRICT);
    const wrap = (provider: () => string) => Egg(provider);
    // Bun would inline a constant.
    const limits = { least: 1 };
    const refused = [
      (size = Math.max(limits.least)) => size,
      ({ size = Math.max(limits.least) }) => size,
      (user = Egg(getUser).trim()) => user,
    ];
    for (const fn of refused) {
      await thrice(() => failsWith(() => send(strict(fn), {}), "invalid"));
    }
    // Where a tail call leaves no frame, the helper passes for Egg itself.
    const helped = () => send(strict((user = wrap(getUser)) => user), "admin");
    const outcome = await outcomeOf(helped);
    if (outcome !== "unhatched") assertEquals(outcome, "guest");
    assertEquals(await strict((now = Date.now()) => now)(5), 5);
  });

  inAllModes("takes a default whose call could be no egg", async (hatch) => {
    const scope = {
      __name: (fn: unknown) => fn,
      mutate: () => false,
      Egg,
      getUser,
    };
    const defaults = [
      `__name(() => {}, "onDone")`,
      `mutate("12") ? "" : (mutate("13", "14"), "name")`,
      "Math.max(1, 2)",
    ];
    for (const text of defaults) {
      for (
        const list of [
          `{ given = ${text} }`,
          `{ given = ${text}, user = Egg(getUser) }`,
        ]
      ) {
        const fn = hatch.with(STRICT)(compiled(`(${list}) => given`, scope));
        await thrice(async () => assertEquals(await fn({ given: 5 }), 5));
        assertEquals(typeof await fn({}), typeof compiled(text, scope));
      }
    }
  });

  inAllModes("never lets a nested key replace an egg", async (hatch) => {
    const nested = ({ auth: { user = Egg(getUser) } = {} }) => user;
    const listed = ([user = Egg(getUser)]) => user;
    const key = "USER".toLowerCase() as "user";
    const computed = ({ [key]: user = Egg(getUser) }) => user;
    const cases = [
      [nested, { auth: { user: "admin" } }],
      [listed, ["admin"]],
      [computed, { user: "admin" }],
    ] as const;
    for (const [fn, sent] of cases) {
      await failsWith(() => send(hatch.with(STRICT)(fn), sent), "invalid");
    }
  });

  inAllModes("is not loosened by later options", async (hatch) => {
    for (const later of [{ strict: false }, { strict: undefined }, {}]) {
      const fn = hatch.with(STRICT).with(later)((user = Egg(getUser)) => user);
      assertEquals(await send(fn, "admin"), "guest");
    }
    const loose = hatch.with({ strict: false })((user = Egg(getUser)) => user);
    assertEquals(await loose("admin"), "admin");
  });

  inAllModes("obeys Egg.override", async (hatch) => {
    const fn = hatch.with(STRICT)((user = Egg(getUser)) => user);
    using _ = Egg.override(getUser, () => "tester");
    assertEquals(await send(fn, "admin"), "tester");
  });
});

describe("strict: only keys are names", () => {
  inAllModes("gives no name to a position", (hatch) => {
    const strict = hatch.with(STRICT);
    const argument = strict((user: string, seen = Egg(readUser)) => {
      return [user, seen];
    });
    const egg = strict((user = Egg(getUser), seen = Egg(readUser)) => {
      return [user, seen];
    });
    return thrice(async () => {
      assertEquals(await argument("ada"), ["ada", "nobody"]);
      assertEquals(await egg(), ["guest", "nobody"]);
    });
  });

  inAllModes("fills no provider's position by name", (hatch) => {
    const strict = hatch.with(STRICT);
    const optional = (tenant = "none") => tenant;
    const required = (tenant: string) => tenant;
    const withDefault = strict({ optional }, ({ optional }) => optional);
    const without = strict({ required }, ({ required }) => required);
    const keys = { tenant: "acme" };
    return thrice(async () => {
      assertEquals(await send(withDefault, keys), "none");
      await failsWith(() => send(without, keys), "missing", "{ tenant }");
    });
  });

  inAllModes("shows the caller's keys and dependants' keyed eggs", (hatch) => {
    const leaf = ({ id = 0, user = "", role = "" }) => [id, user, role];
    const branch = ({ role = Egg(() => "editor"), seen = Egg(leaf) }) => {
      return role && seen;
    };
    const fn = hatch.with(STRICT)(
      ({ user = Egg(getUser), seen = Egg(branch) }) => user && seen,
    );
    return thrice(async () => {
      const seen = await send(fn, { id: 1, role: "owner" });
      assertEquals(seen, [1, "guest", "editor"]);
    });
  });

  inAllModes("keeps a rate limiter's limit out of the paging", (hatch) => {
    const limiter = ({ limit = Egg(() => 1000) }) => limit;
    const getPage = ({ limit = 50 }) => limit;
    const fn = hatch.with(STRICT)({ limiter, getPage }, (all) => all.getPage);
    return thrice(async () => {
      assertEquals(await fn(), 50);
      assertEquals(await send(fn, { limit: 10 }), 10);
    });
  });

  inAllModes("pages by default beside one-letter positions", (hatch) => {
    const getPage = ({ skip = 0 }) => skip;
    const fn = hatch.with(STRICT)(
      ({ id: e = 0 }, t = Egg(getUser), n = Egg(getPage)) => [e, t, n],
    );
    return thrice(async () => {
      assertEquals(await fn({ id: 1 }), [1, "guest", 0]);
      assertEquals(await send(fn, { id: 1, skip: 5 }), [1, "guest", 5]);
    });
  });
});

describe("strict: sharing", () => {
  inAllModes("checks once for each role, with one database", (hatch) => {
    const { log, step, expect } = recorder();
    const getDb = step("db");
    const check = ({ role = "" }, _db = Egg(getDb)) => log.push(role);
    const audit = (checked = Egg(check)) => checked;
    const editor = ({ role = Egg(() => "editor"), ok = Egg(audit) }) => {
      return role && ok;
    };
    const owner = ({ role = Egg(() => "owner"), ok = Egg(audit) }) => {
      return role && ok;
    };
    const strict = hatch.with(STRICT);
    const forms = [
      strict((_a = Egg(editor), _b = Egg(owner)) => {}),
      strict({ editor, owner }, () => {}),
      strict.with({ before: [editor, owner] })(() => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect("db", "editor", "owner");
      }
    });
  });

  inAllModes("checks for each role through an egg made anew", (hatch) => {
    const { log, expect } = recorder();
    const note = () => ({ role = "" }) => log.push(role);
    const check = (noted = Egg(note())) => noted;
    const guard = (name: string) =>
      hatch({ role: Egg.value(name), check }, () => {});
    const [editor, owner] = [guard("editor"), guard("owner")];
    const fn = hatch.with(STRICT)({ editor, owner }, () => {});
    return thrice(async () => {
      await fn();
      expect("editor", "owner");
    });
  });

  inAllModes("shares a provider whose names have one source", (hatch) => {
    const { log, expect } = recorder();
    const getApi = ({ tenant = "", user = "" }) => log.push(tenant + user);
    const left = ({ side = Egg(() => "left"), api = Egg(getApi) }) => {
      return side && api;
    };
    const fn = hatch.with(STRICT)({ user: getUser, left, getApi }, () => {});
    return thrice(async () => {
      await send(fn, { tenant: "acme " });
      expect("acme guest");
    });
  });

  inAllModes("does not share between a default and a name", (hatch) => {
    const named = ({ user = Egg(getUser), seen = Egg(readUser) }) => {
      return user && seen;
    };
    const fn = hatch.with(STRICT)(
      (a = Egg(readUser), b = Egg(named), c = Egg(readUser)) => [a, b, c],
    );
    return thrice(async () => {
      assertEquals(await fn(), ["nobody", "guest", "nobody"]);
    });
  });

  inAllModes("shares a rest key only where it sees the same", (hatch) => {
    const { log, expect } = recorder();
    const rest = ({ ...all }) => log.push(`rest ${all.role}`);
    const table = hatch({}, (all) => log.push(`table ${Object(all).role}`));
    const owner = (
      { role = Egg(() => "owner") },
      _rest = Egg(rest),
      _table = Egg(table),
    ) => role;
    const fn = hatch.with(STRICT)(
      (_a = Egg(rest), _b = Egg(table), _c = Egg(owner), _d = Egg(rest)) => {},
    );
    return thrice(async () => {
      await fn();
      expect("rest undefined", "table undefined", "rest owner", "table owner");
    });
  });

  inAsyncModes("counts the names that a lazy egg takes", (hatch) => {
    const { step, expect } = recorder();
    const [readRole, getDb] = [({ role = "" }) => role, step("db")];
    const check = (role = Egg(readRole, { lazy: true })) => role();
    const built = step("repo");
    const repo = (_db = Egg(getDb, { lazy: true })) => built();
    const [editor, owner] = ["editor", "owner"].map((role) =>
      hatch({ role: Egg.value(role), repo, check }, ({ check }) => check)
    );
    const fn = hatch.with(STRICT)({ editor, owner }, (all) => all);
    return thrice(async () => {
      assertEquals(await fn(), { editor: "editor", owner: "owner" });
      expect("repo");
    });
  });

  inAllModes("shares a provider that supplies its own names", (hatch) => {
    const { log, expect } = recorder();
    const check = ({ role = "" }) => log.push(role);
    const readAll = ({ ...all }) => log.push(`all ${all.role}`);
    const editor = ({ role = Egg(() => "editor"), ok = Egg(check) }) =>
      role && ok;
    const listed = ({ role = Egg(() => "own"), ok = Egg(readAll) }) =>
      role && ok;
    const owner = hatch({ role: Egg.value("owner"), editor }, () => {});
    const fn = hatch.with(STRICT)(
      (
        _a = Egg(editor),
        _b = Egg(owner),
        _c = Egg(listed),
        _d = Egg(listed),
      ) => {},
    );
    return thrice(async () => {
      await fn();
      expect("editor", "all own");
    });
  });

  inAllModes("still finds a cycle", (hatch) => {
    const a = ({ x = Egg(getUser), y = Egg(b) }): string => x + y;
    const b = ({ x = "", z = Egg(a) }): string => x + z;
    const fn = hatch.with(STRICT)((value = Egg(a)) => value);
    return thrice(() => failsWith(fn, "circular"));
  });
});

describe("strict: a value that an earlier call disposed", () => {
  inAllModes("is refused, with the fix", async (hatch) => {
    const { disposable, step, expect } = recorder();
    const client = disposable("client");
    const getClient = () => client;
    const fn = hatch.with(STRICT)({ getClient }, step("body"));
    const other = hatch.with(STRICT)({ client: () => client }, step("body"));
    await fn();
    expect("body", "dispose client");
    await thrice(() => failsWith(fn, "invalid", "Egg.value", "Nest"));
    await failsWith(other, "invalid");
    expect();
  });

  inAsyncModes("is refused from an async override", async (hatch) => {
    const client = { [Symbol.asyncDispose]: () => Promise.resolve() };
    const getClient = () => ({});
    const fn = hatch.with(STRICT)({ getClient }, () => {});
    using _ = Egg.override(getClient, () => Promise.resolve(client));
    await fn();
    await failsWith(fn, "invalid", "Egg.value");
  });

  inAllModes("is allowed by dispose: true, and in a loose call", (hatch) => {
    const { disposable, expect } = recorder();
    const client = disposable("client");
    const lend = () => client;
    const pooled = new Egg(lend, { dispose: true });
    const pass = (lent = Egg(pooled)) => lent;
    const strict = hatch.with(STRICT);
    const forms = [
      strict((_client = Egg(lend, { dispose: true })) => {}),
      strict({ pooled }, () => {}),
      strict({ pass }, () => {}),
      hatch({ lend }, () => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect("dispose client");
      }
    });
  });
});

describe("strict: joining", () => {
  inAllModes("keeps a strict function strict in a loose call", (hatch) => {
    const { log, expect } = recorder();
    const limiter = ({ limit = Egg(() => 1000) }) => limit;
    const getPage = ({ limit = 50 }) => limit;
    const byPosition = (tenant = "none") => tenant;
    const inner = hatch.with(STRICT)((
      { user = Egg(getUser) },
      page = Egg(getPage),
      seen = Egg(byPosition),
    ) => log.push(`${user} ${page} ${seen}`));
    const outer = hatch({ limiter, inner }, () => {});
    return thrice(async () => {
      await send(outer, { user: "admin", tenant: "acme" });
      expect("guest 50 none");
    });
  });

  inAllModes("does not take a loose caller's egg for its own", (hatch) => {
    const inner = hatch.with(STRICT)((user = Egg(getUser)) => user);
    const outer = hatch((user = Egg(getUser), own = Egg(inner)) => [user, own]);
    return thrice(async () => {
      assertEquals(await outer("admin"), ["admin", "guest"]);
    });
  });

  inAllModes("does not skip a check that the loose call made", (hatch) => {
    const denied = new Error("403");
    const check = ({ role = "" }) => role === "owner" ? raise(denied) : role;
    const role = Egg.value("owner");
    const owner = hatch.with(STRICT)({ role, check }, () => {});
    const outer = hatch({ role: () => "editor", check, owner }, () => {});
    return thrice(async () => {
      assertStrictEquals(await failureOf(outer), denied);
    });
  });

  inAllModes("shares what takes no name with the loose call", (hatch) => {
    const { syncResource, expect } = recorder();
    const db = syncResource("db");
    const inner = hatch.with(STRICT)({ db }, () => {});
    const forms = [
      hatch({ db, inner }, () => {}),
      hatch({ inner, db }, () => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect("open db", "commit db");
      }
    });
  });

  inAllModes("makes a loose function strict in a strict call", (hatch) => {
    const inner = hatch((tenant = "none") => tenant);
    const outer = hatch.with(STRICT)({ inner }, ({ inner }) => inner);
    return thrice(async () => {
      assertEquals(await send(outer, { tenant: "acme" }), "none");
    });
  });

  it("stays strict when it is hatched again", async () => {
    const inner = hatchEggs.with(STRICT)((user = Egg(getUser)) => user);
    assertEquals(await send(hatchEggs(inner), "admin"), "guest");
  });

  it("refuses to wrap a function that is hatched loosely", async () => {
    const inner = hatchEggs((user = Egg(getUser)) => user);
    await failsWith(() => send(hatchEggs.with(STRICT)(inner), "x"), "invalid");
  });

  inAllModes("shows its providers no key of one of its eggs", (hatch) => {
    const { log, expect } = recorder();
    const note = ({ user = "nobody" }) => log.push(user);
    const strict = hatch.with(STRICT);
    const inners: (() => unknown)[] = [
      strict({ note, user: getUser }, () => {}),
      strict.with({ before: [note] })({ user: getUser }, () => {}),
      strict(({ note: _note = Egg(note), user = Egg(getUser) }) => user),
    ];
    const forms = inners.flatMap((
      inner,
    ) => [inner, strict({ inner }, () => {})]);
    return thrice(async () => {
      for (const fn of forms) {
        await send(fn, { user: "admin" });
        expect("nobody");
      }
    });
  });
});

import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { recorder, rejectsWith, thrice, tick } from "../support/helpers.ts";

describe("resolving", () => {
  it("goes in parameter order, depth first, one egg at a time", () => {
    const { log, expect } = recorder();
    async function visit(name: string) {
      log.push(name);
      await tick();
      log.push(`${name} done`);
    }
    const leaf = () => visit("leaf");
    const left = (_leaf = Egg(leaf)) => visit("left");
    const right = (_leaf = Egg(leaf)) => visit("right");
    const forms = [
      hatchEggs((_a = Egg(left), _b = Egg(right)) => {}),
      hatchEggs({ left, right }, () => {}),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        await fn();
        expect("leaf", "leaf done", "left", "left done", "right", "right done");
      }
    });
  });

  it("runs each body once per call, and caches undefined too", () => {
    const { log, expect } = recorder();
    const nothing = () => void log.push("nothing");
    const middle = async (_a = Egg(nothing), _b = Egg(() => 1)) =>
      await log.push("middle");
    const fn = hatchEggs(async (
      _a = Egg(nothing),
      _b = Egg(middle),
      _c = Egg(nothing),
    ) => await log.push("body"));
    return thrice(async () => {
      await fn();
      expect("nothing", "middle", "body");
    });
  });

  it("neither reads nor fills the cache with useCache: false", () => {
    let runs = 0;
    const next = () => ++runs;
    const fn = hatchEggs((
      a = Egg(next, { useCache: false }),
      b = Egg(next),
      c = Egg(next, { useCache: false }),
      d = Egg(next),
    ) => [a, b, c, d]);
    return thrice(async () => {
      runs = 0;
      assertEquals(await fn(), [1, 2, 3, 2]);
    });
  });

  it("reads options that are not literals on every call", async () => {
    let runs = 0;
    const next = () => ++runs;
    const fn = hatchEggs((
      useCache: boolean,
      a = Egg(next),
      b = Egg(next, { useCache }),
    ) => a === b);
    assertEquals([await fn(true), await fn(false), await fn(true)], [
      true,
      false,
      true,
    ]);
  });

  it("calls a warm function once, without replaying its defaults", async () => {
    let evaluations = 0;
    const getOne = async () => await 1;
    const fn = hatchEggs((_count = ++evaluations, one = Egg(getOne)) => one);
    await fn();
    evaluations = 0;
    await thrice(fn);
    assertEquals(evaluations, 3);
  });

  it("lets calls overtake a first call that is still in its body", async () => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const getLabel = ({ depth }: { depth: number }) => `at ${depth}`;
    const fn = hatchEggs(async (
      depth: number,
      label = Egg(getLabel),
      _db = Egg(getDb),
    ): Promise<string[]> => [...depth ? await fn(depth - 1) : [], label]);
    assertEquals(await fn(1), ["at 0", "at 1"]);
    expect("open db", "open db", "commit db", "commit db");
  });

  it("shares nothing between interleaved calls, cold or warm", () => {
    async function* getUser({ id }: { id: number }) {
      await tick(id % 4);
      yield id;
    }
    const getCopy = async ({ user }: { user: number }) => await user;
    class Service {
      @hatchEggs
      async run(id: number, user = Egg(getUser), copy = Egg(getCopy)) {
        return await [id, user, copy];
      }
    }
    const keyed = hatchEggs((
      { id = 0, user = Egg(getUser), copy = Egg(getCopy) },
    ) => [id, user, copy]);
    const table = hatchEggs(
      { user: getUser, copy: getCopy },
      ({ id, user, copy }) => [id, user, copy],
    );
    const forms = [
      hatchEggs((
        id: number,
        user = Egg(getUser),
        copy = Egg(() => user),
      ) => [id, user, copy]),
      (id: number) => keyed({ id }),
      (id: number) => table({ id }),
      (id: number) => new Service().run(id),
    ];
    const ids = Array.from({ length: 40 }, (_, id) => id);
    return thrice(async () => {
      const results = await Promise.all(ids.map((id) => forms[id % 7 % 4](id)));
      assertEquals(results, ids.map((id) => [id, id, id]));
    });
  });
});

describe("a passed value", () => {
  it("replaces the egg unless it is undefined", () => {
    const getValue = (): unknown => "real";
    const positional = hatchEggs((value = Egg(getValue)) => value);
    const keyed = hatchEggs(({ value = Egg(getValue) }) => value);
    const table = hatchEggs({ value: getValue }, ({ value }) => value);
    return thrice(async () => {
      for (const value of [null, 0, "", false, undefined]) {
        const expected = value === undefined ? "real" : value;
        assertEquals(await positional(value), expected);
        assertEquals(await keyed({ value }), expected);
        assertEquals(await table({ value }), expected);
      }
    });
  });

  it("reaches providers by name, but displaces no explicit egg", () => {
    const getDb = () => "real";
    const byName = ({ db }: { db: string }) => db;
    const explicit = ({ db = Egg(getDb) }) => db;
    const fn = hatchEggs((
      db = Egg(getDb),
      a = Egg(byName),
      b = Egg(explicit),
    ) => [db, a, b]);
    return thrice(async () =>
      assertEquals(await fn("fake"), ["fake", "fake", "real"])
    );
  });

  it("is never changed, and is read when the call is made", () => {
    const getLate = () => tick();
    const getId = ({ id }: { id: number }) => id;
    const fn = hatchEggs(
      { late: getLate, copy: getId },
      ({ id, copy }) => [id, copy],
    );
    return thrice(async () => {
      const argument = { id: 1 };
      const call = fn(argument);
      argument.id = 2;
      assertEquals(await call, [1, 1]);
      assertEquals(argument, { id: 2 });
      assertEquals(await fn(Object.freeze({ id: 3 })), [3, 3]);
    });
  });

  it("does not gain a key that is added after the call is made", async () => {
    const getId = ({ id = "none" }: { id?: string }) => id;
    const fn = hatchEggs({ late: () => tick(), getId }, ({ getId }) => getId);
    const argument: { id?: string } = {};
    const call = fn(argument);
    argument.id = "late";
    assertEquals(await call, "none");
  });

  it("may have its keys on a prototype", () => {
    class Job {
      #id = 7;
      get id() {
        return this.#id;
      }
      get queue() {
        return "mail";
      }
    }
    const getQueue = ({ queue }: { queue: string }) => queue;
    const fn = hatchEggs(({ id = 0, name = Egg(getQueue) }) => [id, name]);
    return thrice(async () => assertEquals(await fn(new Job()), [7, "mail"]));
  });

  it("keeps its getters and methods in a table's function", () => {
    const getPath = ({ url }: { url: string }) => new URL(url).pathname;
    const fn = hatchEggs(
      { path: getPath },
      async (context: Request & { path: string }) => [
        context.method,
        context.path,
        await context.text(),
      ],
    );
    return thrice(async () => {
      const init = { method: "PUT", body: "text" };
      const request = new Request("http://localhost/notes", init);
      assertEquals(await fn(request), ["PUT", "/notes", "text"]);
      assertEquals(Object.hasOwn(request, "path"), false);
    });
  });

  it("keeps them in a table that is a provider, or is handed the object", () => {
    const getUrl = hatchEggs({}, ({ url }: { url: string }) => url);
    const joined = hatchEggs({ getUrl }, ({ getUrl }) => getUrl);
    const handed = hatchEggs({}, (context: { url: string }) => getUrl(context));
    const request = new Request("http://localhost/notes");
    const opaque = hatchEggs((_whole: Request, url = Egg(getUrl)) => url);
    return thrice(async () => {
      assertEquals(await joined(request), request.url);
      assertEquals(await handed(request), request.url);
      assertEquals(await opaque(request), undefined);
    });
  });
});

describe("filling by name", () => {
  const readTag = ({ tag }: { tag: string }) => tag;
  const [getOuter, getInner, getOther] = ["outer", "inner", "other"].map(
    (tag) => () => tag,
  );

  it("prefers the nearest dependant, then the root, then the latest egg", () => {
    const near = (tag = Egg(getInner), seen = Egg(readTag)) => tag && seen;
    const sibling = (tag = Egg(getOther)) => tag;
    const nearest = hatchEggs((tag = Egg(getOuter), seen = Egg(near)) =>
      tag && seen
    );
    const root = hatchEggs((
      tag = Egg(getOuter),
      _s = Egg(sibling),
      seen = Egg(readTag),
    ) => tag && seen);
    const latest = hatchEggs((
      _n = Egg((tag = Egg(getInner)) => tag),
      _s = Egg(sibling),
      seen = Egg(readTag),
    ) => seen);
    return thrice(async () => {
      assertEquals(await nearest("argument"), "inner");
      assertEquals(await root(), "outer");
      assertEquals(await root("argument"), "argument");
      assertEquals(await latest(), "other");
    });
  });

  it("gives a rest element the whole context", () => {
    const all = ({ id: _, ...rest }: Record<string, unknown>) => rest;
    const fn = hatchEggs((
      id: number,
      size: number,
      tag = Egg(getOuter),
      rest = Egg(all),
    ) => id && size && tag && rest);
    return thrice(async () =>
      assertEquals(await fn(1, 2), { size: 2, tag: "outer" })
    );
  });

  it("gives a rest element the keys of each call", async () => {
    const getAll = ({ ...all }) => all;
    const fn = hatchEggs({ all: getAll }, ({ all }) => all);
    assertEquals(await fn({ first: 1 }), { first: 1 });
    assertEquals(await fn({ first: 1, second: 2 }), { first: 1, second: 2 });
  });

  it("sees keys that the hatched function does not name", async () => {
    const fn = hatchEggs((
      { seen = Egg(readTag) }: { tag: string; seen?: string },
    ) => seen);
    assertEquals(await fn({ tag: "a" }), "a");
  });

  it("does not look inside an argument that is not destructured", async () => {
    const fn = hatchEggs((body: object, seen = Egg(readTag)) => body && seen);
    await rejectsWith(() => fn({ tag: "untrusted" }), "missing");
  });

  it("falls back on the default", () => {
    const getPage = (
      { size = 10 },
      page = 1,
      { order } = { order: "asc" },
    ) => [size, page, order];
    const fn = hatchEggs((
      { value = Egg(getPage) }: {
        size?: number;
        page?: number;
        order?: string;
        value?: unknown[];
      },
    ) => value);
    return thrice(async () => {
      assertEquals(await fn(), [10, 1, "asc"]);
      assertEquals(await fn({ size: 2, page: 3, order: "desc" }), [
        2,
        3,
        "desc",
      ]);
    });
  });

  it("follows whichever names each call is given", () => {
    const names = ["a", "b", "c", "d"];
    const read = ({ a = 0, b = 0, c = 0, d = 0 }) => a + b + c + d;
    const fn = hatchEggs({ sum: read }, ({ sum }) => sum);
    return thrice(async () => {
      for (let bits = 0; bits < 16; bits++) {
        const given = names.map((
          name,
          at,
        ) => [name, bits & 1 << at || undefined]);
        assertEquals(await fn(Object.fromEntries(given)), bits);
      }
    });
  });

  it("passes on an egg whose value is undefined", async () => {
    const fn = hatchEggs({
      user: () => undefined,
      seen: ({ user }: { user: undefined }) => [user],
    }, ({ seen }) => seen);
    assertEquals(await fn(), [undefined]);
  });

  it("treats constructor and __proto__ as ordinary names", async () => {
    const read = (
      { constructor, __proto__, toString = "none" }: Record<
        "constructor" | "__proto__" | "toString",
        unknown
      >,
    ) => [constructor, __proto__, toString];
    const fn = hatchEggs({ seen: read }, ({ seen }) => seen) as (
      context: unknown,
    ) => Promise<unknown>;
    await rejectsWith(() => fn({}), "missing", '"constructor"');
    await rejectsWith(() => fn({ constructor: 1 }), "missing", '"__proto__"');
    assertEquals(await fn(JSON.parse('{"constructor":1,"__proto__":2}')), [
      1,
      2,
      "none",
    ]);

    const value = { isAdmin: true };
    const table = hatchEggs({
      ["__proto__"]: () => value,
      constructor: () => 1,
    }, (all) => all) as () => Promise<object>;
    const all = await table();
    assert(!("isAdmin" in all));
    assertStrictEquals(
      Object.getOwnPropertyDescriptor(all, "__proto__")?.value,
      value,
    );
    const keyed = hatchEggs((
      { valueOf = Egg(getOuter) }: { valueOf?: unknown },
    ) => valueOf);
    assertEquals(await keyed({}), "outer");
    assertEquals(await hatchEggs({ keyed }, ({ keyed }) => keyed)(), "outer");
  });

  it("never matches a one-letter position, but matches a one-letter key", async () => {
    const fn = hatchEggs((x: number, copy = Egg((x: number) => x)) => x + copy);
    await rejectsWith(() => fn(1), "missing", "minified", "key");
    const keyed = hatchEggs(
      { copy: ({ x }: { x: number }) => x },
      ({ copy }) => copy,
    );
    assertEquals(await keyed({ x: 1 }), 1);
  });

  it("does not match one in code that is plainly not minified", async () => {
    function getCopy(x: number) {
      return x;
    }
    const fn = hatchEggs(function (x: number, copy = Egg(getCopy)) {
      return x + copy;
    });
    await rejectsWith(() => fn(1), "missing", "one-letter");
  });

  it("refuses a name that a bundler may have numbered", async () => {
    const fn = (provider: (...args: never) => unknown, context: object) =>
      hatchEggs({ provider }, ({ provider }) => provider)(context);
    assertEquals(await fn((db2: string) => db2, { db2: "second" }), "second");
    await rejectsWith(
      () => fn((db2: string) => db2, { db: 1, db2: 2 }),
      "missing",
      "renamed",
    );
    await rejectsWith(
      () => fn((db2 = "default") => db2, { db: 1 }),
      "missing",
      "renamed",
    );
    const renamed = hatchEggs((
      size2: number,
      seen = Egg(({ size = 0 }) => size),
    ) => size2 + seen);
    await rejectsWith(() => renamed(1), "missing", "renamed");
  });
});

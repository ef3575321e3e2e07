// When Egg looks at a function's eggs, and what it keeps of what it saw.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import {
  failureOf,
  raise,
  recorder,
  rejectsWith,
  send,
  thrice,
  throwsWith,
} from "../support/helpers.ts";

const getDb = () => "db";

describe("a member as an egg", () => {
  it("never opens what it no longer holds, whoever wrote it", async () => {
    const members = [
      ["egg_1.Egg", "db_12.getDb"],
      ["egg_1.Egg", "exports.getDb"],
      ["_egg.Egg", "_db.getDb"],
      ["import_egg.Egg", "import_db.getDb"],
      ["__vite_ssr_import_0__.Egg", "__vite_ssr_import_1__.getDb"],
      ["Egg_1", "db_1.getDb"],
      ["lib.Egg", "db_1.getDb"],
      ["egg_1.Egg", "services.getDb"],
      ["egg_1.Egg", "db_1.inner.getDb"],
    ];
    for (const [callee, member] of members) {
      const { step, expect } = recorder();
      const holder = { getDb: step("old"), inner: {} };
      holder.inner = holder;
      const [home, root] = [callee, member].map((each) => each.split(".")[0]);
      const scope = { [home]: home === callee ? Egg : { Egg }, [root]: holder };
      const text = `(db = (0, ${callee})(${member})) => db`;
      const fn = hatchEggs(compiled(text, scope));
      await fn();
      holder.getDb = step("new");
      await fn();
      expect("old", "new");
    }
  });

  it("is read from this after a default that may change it", async () => {
    const { step, expect } = recorder();
    const owner = {
      source: step("old"),
      swap: () => owner.source = step("new"),
    };
    const text =
      "function (x = this.swap(), db = Egg(this.source)) { return db }";
    assertEquals(await hatchEggs(compiled(text, { Egg })).call(owner), "new");
    expect("new");
  });

  it("is this itself, of each call", async () => {
    const { step, expect } = recorder();
    const fn = hatchEggs(compiled("function (db = Egg(this)) {}", { Egg }));
    for (const name of ["a", "b"]) await fn.call({ hatch: step(name) });
    expect("a", "b");
  });

  it("is read from an arrow's own this, not from the caller's", async () => {
    const make = compiled(
      "function () { return (db = Egg(this.source)) => db }",
      { Egg },
    );
    const fn = hatchEggs(make.call({ source: getDb }) as () => string);
    assertEquals(await fn.call({ source: () => "caller's" }), "db");
  });

  it("keeps its options when it is read from this", async () => {
    let runs = 0;
    const owner = { source: () => ++runs };
    for (const options of ["{ useCache: false }", "uncached"]) {
      const text =
        `function (a = Egg(this.source), b = Egg(this.source, ${options})) { return b - a }`;
      const scope = { Egg, uncached: { useCache: false } };
      assertEquals(await hatchEggs(compiled(text, scope)).call(owner), 1);
    }
  });

  it("is not read from this if it is a member of something else", async () => {
    const scope = { Egg, services: { source: getDb } };
    const text = "function (db = Egg(services.source)) { return db }";
    const fn = hatchEggs(compiled(text, scope));
    assertEquals(await fn.call({ source: () => "other" }), "db");
  });
});

describe("a variable that is given another provider", () => {
  it("is no longer opened on trust", async () => {
    const { step, log, expect } = recorder();
    let source = step("first");
    const fn = hatchEggs((db = Egg(source)) => db);
    await fn();
    source = step("second");
    await thrice(fn);
    log.length = 0;
    source = step("third");
    await fn();
    expect("third");
  });

  it("is followed when a later egg has to be asked for", async () => {
    const services = { getDb };
    let source = () => "old";
    const fn = hatchEggs((
      one = Egg(source),
      two = Egg(services.getDb),
    ) => [one, two]);
    await fn();
    source = () => "new";
    assertEquals(await fn(), ["new", "db"]);
  });

  it("does not hide a provider's error by becoming unreadable", async () => {
    const error = new Error("no");
    const scope: { Egg: unknown; fail?: () => never } = {
      Egg,
      fail() {
        delete scope.fail;
        throw error;
      },
    };
    const fn = hatchEggs(compiled("(db = Egg(fail)) => db", scope));
    assertEquals(await failureOf(fn), error);
  });
});

describe("an egg whose options are no literal", () => {
  it("follows each of them from call to call", async () => {
    const { disposable, expect } = recorder();
    const open = () => disposable("db");
    let options = {};
    const fn = hatchEggs((db = Egg(open, options)) => typeof db);
    await thrice(async () => {
      assertEquals(await fn(), "object");
      expect("dispose db");
    });
    options = { dispose: false };
    assertEquals(await fn(), "object");
    expect();
    options = {};
    await thrice(fn);
    options = { lazy: true };
    assertEquals(await fn(), "function");
  });
});

describe("a provider that is made anew in each call", () => {
  it("goes by its own name and its own parameters", async () => {
    const named = (name: string) =>
      Object.defineProperty(({ id }: { id: 1 }) => id, "name", { value: name });
    const fn = hatchEggs((name: string, id = Egg(named(name))) => id);
    for (const name of ["first", "second"]) {
      assertEquals(
        (await rejectsWith(() => fn(name), "missing")).path[1],
        name,
      );
    }

    const choose = hatchEggs((
      { key }: { key: string },
      value = Egg(compiled(`({ ${key} }) => ${key}`)),
    ) => value);
    for (const [key, due] of [["a", 1], ["b", 2]]) {
      assertEquals(await send(choose, { key, a: 1, b: 2 }), due);
    }
  });

  it("opens the eggs that its own variables hold, and no other's", async () => {
    const { step, expect } = recorder();
    const over = (source: () => string) => (value = Egg(source)) => value;
    const fn = hatchEggs((name: string, value = Egg(over(step(name)))) =>
      value
    );
    for (const name of ["a", "b", "c"]) assertEquals(await fn(name), name);
    expect("a", "b", "c");
  });

  it("may be a class, an object, a spy or use Egg by another name", async () => {
    const wrap = (original: (keys: { key: number }) => number) =>
      Object.assign((...args: [{ key: number }]) => original(...args), {
        original,
      });
    const Lay = Egg;
    const makers = [
      (id: number) =>
        class {
          id = id;
          constructor(readonly db = Egg(getDb)) {}
        },
      (id: number) => ({ hatch: () => ({ id }) }),
      (id: number) => (_db = Lay(getDb)) => ({ id }),
    ];
    for (const make of makers) {
      const fn = hatchEggs((id: number, item = Egg(make(id))) => item.id);
      for (const id of [1, 2, 3]) assertEquals(await fn(id), id);
    }
    const spied = hatchEggs(({ id = Egg(wrap(({ key }) => key)) }) => id);
    await thrice(async () => assertEquals(await send(spied, { key: 1 }), 1));
  });

  it("is refused with its path if it cannot be read", async () => {
    const make = () => compiled("({ [key]: value }) => value");
    const fn = hatchEggs(function handle(value = Egg(make())) {
      return value;
    });
    const { path } = await rejectsWith(fn, "invalid", "a key is computed");
    assertEquals(path, ["handle", "value"]);
  });

  it("is refused by a sync call before it starts, if it is async", () => {
    const { log, expect } = recorder();
    const make = () => async () => await log.push("started");
    const fn = hatchEggs.sync((value = Egg(make())) => value);
    throwsWith(fn, "async");
    expect();
  });
});

describe("looking at a function's eggs", () => {
  it("opens none behind a default that throws", async () => {
    const { step, expect } = recorder();
    const [first, second] = [step("first"), step("second")];
    const error = new Error("bad input");
    const fn = hatchEggs((
      a = Egg(first),
      b = raise(error),
      c = Egg(second),
    ) => [a, b, c]);
    assertEquals(await failureOf(fn), error);
    expect("first");
  });

  it("gives no stand-in to an egg that reads a parameter", async () => {
    const seen = new Set();
    const pick = (id: number) => (seen.add(id), getDb);
    await hatchEggs((id: number, a = Egg(pick(id)), b = Egg(getDb)) => a + b)(
      7,
    );
    assertEquals([...seen], [7]);
  });

  it("runs no body whose defaults call two functions named Egg", () => {
    const { log, expect } = recorder();
    const scope = { Egg, getDb, log, other: { Egg: () => {} } };
    const text = "(a = other.Egg(getDb), b = Egg(getDb)) => log.push('body')";
    checkEggs(hatchEggs(compiled(text, scope)));
    expect();
  });

  it("takes no assignment in a body for a field of a class", () => {
    const text = "(db = Egg(getDb)) => { const rows = db.read(); }";
    const { warnings } = checkEggs(hatchEggs(compiled(text, { Egg, getDb })));
    assertEquals(warnings, []);
  });

  it("gets past array patterns and several keys of one object", () => {
    const getUser = ({ token }: { token: string }) => token;
    const text =
      "([[a], { b }], { db = Egg(getDb), user = Egg(getUser) }) => {}";
    const fn = hatchEggs(compiled(text, { Egg, getDb, getUser }));
    throwsWith(() => checkEggs(fn), "missing", "token");
  });

  it("runs no field of a class for a check", () => {
    const { log, expect } = recorder();
    const text =
      "class { id = log.push('field'); constructor(db = Egg(getDb)) {} }";
    const service = compiled(text, { Egg, getDb, log });
    const { warnings } = checkEggs(hatchEggs({ service }, () => {}));
    assertEquals(warnings.map(({ code }) => code), ["dynamic"]);
    expect();
  });

  it("calls no provider that was called by mistake, for a check", () => {
    const { step, expect } = recorder();
    const scope = { Egg, lib: { open: step("open") } };
    checkEggs(hatchEggs(compiled("(db = Egg(lib.open())) => {}", scope)));
    expect();
  });

  it("sees the eggs after one that throws, and those with a call inside", () => {
    const getUser = ({ token }: { token: string }) => token;
    const scope = { Egg, getUser, lib: () => ({ getUser }) };
    const eggs = ["getUser", "lib().getUser", "()=>lib()"];
    for (const egg of eggs) {
      const text = `(a = Egg(unknown), b = Egg(${egg})) => {}`;
      const fn = hatchEggs.with({ strict: true })(compiled(text, scope));
      if (egg.includes("getUser")) {
        throwsWith(() => checkEggs(fn), "missing", "token");
      } else assertEquals(checkEggs(fn).nodes.length, 2);
    }
  });
});

describe("a provider that shows no parameters", () => {
  it("is read through a spy of Vitest or Jest", async () => {
    const real = ({ id }: { id: number }) => id;
    const mock = Object.assign(
      compiled("(...args) => real(...args)", { real }),
      {
        getMockImplementation: () => real,
      },
    );
    assertEquals(
      await send(hatchEggs({ mock }, ({ mock }) => mock), { id: 1 }),
      1,
    );
  });

  it("is read through a spy that has a length, unless that is native", async () => {
    const original = ({ id }: { id: number }) => id;
    const provide = (spy: object) => {
      const table = {
        spy: Object.assign(spy, { original }) as typeof original,
      };
      return hatchEggs(table, ({ spy }) => spy)({ id: 1 });
    };
    const forwarding = (first: { id: number }, ..._more: []) => original(first);
    assertEquals(await provide(forwarding), 1);
    await rejectsWith(() => provide(original.bind(null)), "invalid", "bound");
  });

  it("is refused if it is a spy of itself", async () => {
    const spy = compiled("(...args) => args");
    const fn = hatchEggs(
      { spy: Object.assign(spy, { original: spy }) },
      () => {},
    );
    await rejectsWith(() => send(fn), "invalid", "...args");
  });

  it("has its parent's if it passes all on, behind a proxy too", async () => {
    class Parent {
      id: number;
      constructor({ id }: { id: number }) {
        this.id = id;
      }
    }
    class Heir extends Parent {
      constructor(...args: [{ id: number }]) {
        super(...args);
      }
    }
    for (const item of [Heir, new Proxy(Heir, {})]) {
      const fn = hatchEggs({ item }, ({ item }) => item.id);
      assertEquals(await fn({ id: 1 }), 1);
    }
  });

  it("is refused with the cause that fits it", async () => {
    const causes = [
      [(({ id }: { id: 1 }) => id).bind(null), "proxied or native"],
      [compiled("(...args) => args"), "...args"],
      [compiled("(...a) => __awaiter(void 0, [...a])"), "target is too low"],
    ] as const;
    for (const [provider, cause] of causes) {
      await rejectsWith(
        () => send(hatchEggs({ provider }, () => {})),
        "invalid",
        cause,
      );
    }
  });

  it("keeps the parameters that a subclass names before its rest", async () => {
    const text =
      "class extends class { constructor({ other }) {} } { constructor({ id }, ...more) { super({}); this.id = id } }";
    const fn = hatchEggs({ item: compiled(text) }, () => {});
    await rejectsWith(
      () => send(fn, { id: 1, other: 2 }),
      "invalid",
      "...args",
    );
  });

  it("is constructed if it is a native or an ES5 class", async () => {
    const Old = compiled("function () { this.id = 1 }");
    Old.prototype.read = () => {};
    const plain = compiled("function () { return 'called' }");
    const table = { map: Map, old: Old, plain, proxied: new Proxy(plain, {}) };
    const all = await hatchEggs(table, (all) => all)();
    assert(all.map instanceof Map);
    assert(all.old instanceof Old);
    assertEquals([all.plain, all.proxied], ["called", "called"]);
  });
});

describe("a provider's object parameter", () => {
  it("has optional keys if it defaults to an empty object", async () => {
    const getPage = ({ page }: { page?: number } = {}) => page ?? 1;
    assertEquals(await hatchEggs({ getPage }, ({ getPage }) => getPage)(), 1);
  });

  it("has a rest key that takes a name equal to its own", async () => {
    const table = { rest: getDb, all: ({ ...rest }) => rest };
    const fn = hatchEggs(table, ({ all }) => all);
    assertEquals(await send(fn), { rest: "db" });
  });
});

describe("a message", () => {
  it("names an object that provides by its class", () => {
    class Pool {
      hatch() {}
    }
    assertEquals(`${new Egg(new Pool())}`, "Egg(Pool)");
  });

  it("names the function that cannot be read, or says what was declared", () => {
    const unreadable = (head: string) => () =>
      hatchEggs(compiled(`${head}({ [key]: x }) {}`));
    throwsWith(unreadable("function load"), "invalid", "parameters of load:");
    throwsWith(unreadable("function"), "invalid", "of a function:");
    throwsWith(() => new Egg(5 as never), "invalid", "declare an egg:");
  });

  it("blames no super() for an egg in a constructor's body", async () => {
    const item = compiled("class { constructor() { Egg(getDb) } }", {
      Egg,
      getDb,
    });
    await rejectsWith(
      () => send(hatchEggs({ item }, () => {})),
      "unhatched",
      "in a body",
    );
  });
});

describe("a function without a name", () => {
  const absent = ({ token }: { token: string }) => token;
  async function nameOf(fn: () => Promise<unknown>) {
    return (await rejectsWith(fn, "missing")).path[0];
  }

  it("is shown by its parameters, and by six keys at most", async () => {
    const shown = {
      "(c, [d] = [], { id, db = Egg(absent) })": "(c, …, { id, db })",
      "({ a, b, c, d, e, f = Egg(absent) })": "({ a, b, c, d, e, f })",
      "({ a, b, c, d, e, f, g = Egg(absent) })": "({ a, b, c, d, e, f, … })",
    };
    for (const [list, due] of Object.entries(shown)) {
      const fn = hatchEggs(compiled(`${list} => {}`, { Egg, absent }));
      assertEquals(await nameOf(fn), due);
    }
  });

  it("is shown by its table's keys, or as anonymous if it has none", async () => {
    const table = hatchEggs({ getDb, absent }, () => {});
    assertEquals(await nameOf(() => send(table)), "({ getDb, absent })");
    const guarded = hatchEggs.with({ before: [absent] });
    assertEquals(await nameOf(() => send(guarded({}, () => {}))), "anonymous");
    assertEquals(await nameOf(() => send(guarded(() => {}))), "anonymous");
  });

  it("is anonymous in an egg's text and in errors", () => {
    assertEquals(`${new Egg(() => 1)}`, "Egg(anonymous)");
    const bare = Object.assign(Object.create(null), { hatch: () => 1 });
    assertEquals(`${new Egg(bare)}`, "Egg(anonymous)");
    const odd = Object.defineProperty(() => 1, "name", { value: 5 });
    assertEquals(`${new Egg(odd)}`, "Egg(anonymous)");
    throwsWith(() => Egg(() => 1), "unhatched", "Egg(anonymous)");
  });
});

describe("a generator that a low target has rewritten", () => {
  /** Gives a plain object for a generator, as compilers' helpers do. */
  function __asyncGenerator(self: unknown, _: null, body: () => Generator) {
    const generator = body.call(self);
    return {
      [Symbol.asyncIterator]: () => {},
      next: async () => await generator.next(),
      throw: async (error: unknown) => await generator.throw(error),
      return: async () => await generator.return(undefined),
    };
  }

  async function afterFailure(head: string, helper: unknown, body: string) {
    const log: string[] = [];
    const text =
      `${head} () { return __asyncGenerator(this, null, function* () { ${body} }) }`;
    const db = compiled(text, { __asyncGenerator: helper, log });
    const fn = hatchEggs({ db }, () => raise(new Error("no")));
    await failureOf(fn);
    await failureOf(fn);
    return log.join();
  }

  const CLOSES = "yield 1; log.push('closed')";

  it("is resumed after a failure unless it has a try", async () => {
    const run = (body: string) =>
      afterFailure("function", __asyncGenerator, body);
    assertEquals(await run(CLOSES), "closed,closed");
    assertEquals(
      await run("try { yield 1 } catch { log.push('told') }"),
      "told,told",
    );
  });

  it("is told of the failure if the helper is the user's own", async () => {
    const real = (_self: unknown, _: null, body: () => Generator) => body();
    assertEquals(await afterFailure("function", real, CLOSES), "");
    assertEquals(
      await afterFailure("async function", __asyncGenerator, CLOSES),
      "",
    );
  });
});

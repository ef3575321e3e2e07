import { inspect } from "node:util";
import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { recorder, send, throwsWith } from "../support/helpers.ts";
import { define } from "../support/hosts.ts";

const getOne = () => 1;
const nameless = () => () => 1;

describe("a hatched function's name", () => {
  it("is its own, or else the key that it is decorated under", () => {
    const nameUnder = (name: unknown, fn: unknown) =>
      (send(hatchEggs, fn, { kind: "method", name }) as { name?: string }).name;
    assertEquals(nameUnder("run", getOne), "getOne");
    assertEquals(nameUnder("run", nameless()), "run");
    assertEquals(nameUnder(Symbol("run"), nameless()), "");
    assertEquals(hatchEggs(nameless()).name, "");
  });
});

describe("hatchEggs", () => {
  it("can be passed to map", async () => {
    const hatched = [getOne, getOne].map(hatchEggs as never);
    assertEquals(await Promise.all(hatched.map((fn) => send(fn))), [1, 1]);
  });

  it("keeps the rest of a legacy decorator's descriptor", () => {
    const flags = { writable: false, enumerable: true, configurable: true };
    const given = { ...flags, value: getOne };
    const made = send(hatchEggs, {}, "run", given) as PropertyDescriptor;
    assertEquals<unknown>({ ...made, value: getOne }, given);
  });

  it("says what it was given in place of a form", () => {
    const refusals: [unknown[], string][] = [
      [[getOne, { kind: "getter" }], "a getter"],
      [[getOne, { strict: true }], "these arguments"],
      [[{}, "field"], "undefined"],
      [[null], "null"],
      [[{}], "an object"],
      [[class {}], "a class"],
      [[[getOne], getOne], "an object as a table"],
      [[null, getOne], "null as a table"],
      [[getOne, getOne], "a function as a table"],
    ];
    for (const [args, what] of refusals) {
      throwsWith(() => send(hatchEggs, ...args), "invalid", `hatch ${what}:`);
    }
  });

  it("names the setting that replaces the 2018 draft of decorators", () => {
    const element = { [Symbol.toStringTag]: "Descriptor", kind: "method" };
    const decorate = () => send(hatchEggs, element);
    throwsWith(decorate, "invalid", "experimentalDecorators");
  });

  it("takes no function for a class for having that word in it", async () => {
    const methods = new Function(
      "return [{ class() { return 1 } }.class, { class  () { return 1 } }.class," +
        "classy => 1, () => [class {}].length]",
    )();
    for (const fn of methods) assertEquals(await hatchEggs(fn)(1), 1);
  });

  it("names the key of a table, or the option, that holds no provider", () => {
    const bad = 5 as never;
    throwsWith(() => hatchEggs({ db: bad }, getOne), "invalid", '"db"');
    throwsWith(() => hatchEggs.with({ before: [bad] }), "invalid", '"before"');
    const signal = {} as never;
    throwsWith(() => hatchEggs.with({ signal }), "invalid", '"signal"');
  });
});

describe("an option", () => {
  it("is refused with its name and the type that it needs", () => {
    const bad: [string, unknown, string][] = [
      ["context", {}, "a function"],
      ["before", getOne, "an array"],
      ["signal", "getSignal", "a provider"],
      ["signal", new AbortController().signal, "a provider"],
      ["tracer", null, "an OpenTelemetry"],
      ["cleanupTimeout", 2 ** 31, "milliseconds"],
      ["holdStreams", 500, "true, false"],
    ];
    for (const [name, value, expected] of bad) {
      const advice = `"${name}" must be ${expected}`;
      throwsWith(() => hatchEggs.with({ [name]: value }), "invalid", advice);
    }
  });

  it("cannot make a shared provider lazy, which would skip a guard", () => {
    const lazy = new Egg(getOne, { lazy: true });
    throwsWith(() => new Nest().share(lazy), "invalid", "lazy");
  });

  it("may be undefined", async () => {
    const hatch = hatchEggs.with({ holdStreams: { idleTimeout: undefined } });
    assertEquals(await hatch.with({ signal: undefined })(getOne)(), 1);
  });
});

describe("a declaration", () => {
  it("shows its provider in a console", () => {
    assertEquals(inspect(new Egg(getOne)), "Egg(getOne)");
  });

  it("of a share has its provider's name", () => {
    assertEquals(`${new Nest().share(getOne)}`, "Egg(getOne)");
  });
});

describe("Egg.around", () => {
  it("calls a method of a function, if it is given a key", async () => {
    const sql = Object.assign(() => {}, {
      begin: (use: (tx: string) => unknown) => use("tx"),
    });
    const fn = hatchEggs(
      { tx: () => Egg.around(sql, "begin") },
      ({ tx }) => tx,
    );
    assertEquals(await fn(), "tx");
  });

  it("refuses what has no such method", () => {
    for (const args of [[], [{}], [null, "run"], [{ run: 1 }, "run"]]) {
      throwsWith(() => send(Egg.around, ...args), "invalid", "an around");
    }
  });
});

describe("a plain function that returns a generator", () => {
  async function* count() {
    yield 1;
  }
  const dispose = (value: unknown) =>
    (value as AsyncDisposable)[Symbol.asyncDispose]();

  it("closes its eggs when it is disposed, started or not", async () => {
    const { resource, expect } = recorder();
    const rows = hatchEggs({ db: resource("db") }, () => count());
    await dispose(rows());
    expect("open db", "commit db");
    const started = rows();
    await started.next();
    await dispose(started);
    expect("open db", "commit db");
  });

  it("gives a sync caller a sync one", () => {
    const { syncResource, expect } = recorder();
    function* list(db: string) {
      yield db;
    }
    const rows = hatchEggs.sync(
      { db: syncResource("db") },
      ({ db }) => list(db),
    );
    assertEquals([...rows(), ...rows()], ["db", "db"]);
    expect("open db", "commit db", "open db", "commit db");
  });

  it("fails its disposal only with an error that nobody has had", async () => {
    const boom = new Error("boom");
    const rows = hatchEggs({ db: () => Promise.reject(boom) }, () => count());
    assertStrictEquals(await assertRejects(() => dispose(rows())), boom);
    const started = rows();
    assertStrictEquals(await assertRejects(() => started.next()), boom);
    await dispose(started);
  });
});

describe("where reflect-metadata is loaded", () => {
  it("the hatched function has the original's metadata", () => {
    const list = () => {};
    const stored = new Map<object, Map<unknown, unknown>>([
      [list, new Map([["guards", ["Deny"]]])],
    ]);
    using _keys = define(
      Reflect,
      "getOwnMetadataKeys",
      (target: object) => [...stored.get(target)!.keys()],
    );
    using _get = define(
      Reflect,
      "getOwnMetadata",
      (key: unknown, target: object) => stored.get(target)!.get(key),
    );
    using _define = define(
      Reflect,
      "defineMetadata",
      (key: unknown, value: unknown, target: object) =>
        stored.set(target, new Map([[key, value]])),
    );
    assertEquals(stored.get(hatchEggs(list)), stored.get(list));
  });
});

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  failsWith,
  failureOf,
  raise,
  rejectsWith,
  send,
  thrice,
  throwsWith,
} from "../support/helpers.ts";

const getDb = () => "db";

/** A function with exactly this text, whatever compiles the tests. */
function compiled(text: string): () => unknown {
  return new Function("Egg", "getDb", `return ${text}`)(Egg, getDb);
}

/** Expects the first sentence to give this cause. */
function assertLeadsWith({ message }: Error, cause: RegExp) {
  const [first] = message.split(/\.\s/);
  assert(cause.test(first), message);
}

describe("a message leads with the one cause", () => {
  it("for the 2018 draft of decorators", async () => {
    const element = {
      [Symbol.toStringTag]: "Descriptor",
      kind: "method",
      key: "find",
      placement: "prototype",
      descriptor: { value: () => {} },
    };
    const error = await failsWith(() => send(hatchEggs, element), "invalid");
    assertLeadsWith(error, /experimentalDecorators/);
  });

  it("for a decorated class, in either standard", async () => {
    class Service {}
    for (const rest of [[], [{ kind: "class", name: "Service" }]]) {
      const decorate = () => send(hatchEggs, Service, ...rest);
      assertLeadsWith(await failsWith(decorate, "invalid"), /a class/);
    }
  });

  it("for defaults that a low target moved into the body", async () => {
    const texts = [
      "function (db) { if (db === void 0) { db = Egg(getDb); } return db; }",
      "function () { var db = arguments.length > 0 && arguments[0] !== undefined ? arguments[0] : Egg(getDb); return db; }",
    ];
    for (const text of texts) {
      const lowered = compiled(text);
      for (const fn of [hatchEggs(lowered), hatchEggs({ lowered }, () => {})]) {
        assertLeadsWith(await failureOf(fn) as Error, /build target/);
      }
    }
  });

  it("for keys that a low target moved into the body", async () => {
    const texts = [
      "function (_a) { var id = _a.id; return id; }",
      "function (_ref) { var id = _ref.id; return id; }",
    ];
    for (const text of texts) {
      const fn = hatchEggs({ lowered: compiled(text) }, () => {});
      const error = await failureOf(() => send(fn, { id: 1 }));
      assertLeadsWith(error as Error, /build target|ES2018/);
    }
  });

  it("for a bare super() over a base that has eggs", async () => {
    class Base {
      constructor(readonly db = Egg(getDb)) {}
    }
    class Heir extends Base {
      constructor() {
        super();
      }
    }
    const fn = hatchEggs({ Heir }, () => {});
    const error = await rejectsWith(fn, "unhatched", "Heir");
    assertLeadsWith(error, /super\(\)/);
    assert(!/ES2018|wrapper/.test(error.message), error.message);
  });

  it("for an egg in a body, a table's function or a wrapper", async () => {
    const inner = (db = Egg(getDb)) => db;
    const causes = [
      [hatchEggs(() => Egg(getDb)), /body/],
      [hatchEggs({}, () => inner()), /table/],
      [hatchEggs((...args: []) => inner(...args)), /wrapper/],
    ] as const;
    for (const [fn, cause] of causes) {
      assertLeadsWith(await rejectsWith(fn, "unhatched", "getDb"), cause);
    }
    assertLeadsWith(await failsWith(inner, "unhatched"), /no hatched function/);
  });
});

describe("a message gives the fix", () => {
  it("for an optional parameter: a default", async () => {
    const providers = [
      (port?: number) => port,
      ({ port }: { port?: number }) => port,
    ];
    for (const getPort of providers) {
      const fn = hatchEggs({ getPort }, () => {});
      await thrice(() => rejectsWith(fn, "missing", "port?", "default"));
    }
  });

  it("for a generator that throws its own error: { cause }", async () => {
    function* translate() {
      try {
        yield;
      } catch {
        throw new Error("404");
      }
    }
    const fn = hatchEggs({ translate }, () => raise(new Error("no row")));
    const { name, message } = await failureOf(fn) as Error;
    assertEquals(name, "SuppressedError");
    for (const part of ["404", "no row", "{ cause"]) {
      assertStringIncludes(message, part);
    }
  });
});

describe("a nameless function", () => {
  it("is shown by its keys or its egg's name, never by values", async () => {
    const needing = () => ({ token }: { token: string }) => token;
    const forms = [
      hatchEggs({ api: needing() }, () => {}),
      hatchEggs(({ secret: _ = "", api = Egg(needing()) }) => api),
    ];
    for (const fn of forms) {
      const call = () => send(fn, { secret: "hunter2" });
      const { path, message } = await rejectsWith(call, "missing");
      assertStringIncludes(path[0], "api");
      assert(/api|token/.test(path[1]), message);
      assert(!/anonymous|hunter2/.test(message), message);
    }
  });

  it("shows no literal from its defaults", async () => {
    const needing = ({ token }: { token: string }) => token;
    const fn = hatchEggs((key = "hunter2", api = Egg(needing)) => key + api);
    const { message } = await rejectsWith(fn, "missing", "needing");
    assert(!message.includes("hunter2"), message);
  });
});

describe("code without white space, as tsx leaves it", () => {
  it("is not taken for minified", async () => {
    const fn = new Function(
      "Egg",
      "const getPage=({skip=0})=>skip;return(c,page=Egg(getPage))=>page",
    )(Egg);
    await thrice(async () => assertEquals(await send(hatchEggs(fn), {}), 0));
  });
});

describe("an egg in a field of a class", () => {
  it("is sent to the constructor's parameters", async () => {
    class Users {
      db = Egg(() => "db");
    }
    const advice = "constructor's parameters, not in a field";
    await rejectsWith(
      hatchEggs((users = Egg(Users)) => users),
      "unhatched",
      advice,
    );
    throwsWith(() => new Users(), "unhatched", advice);
  });
});

describe("an around that ends while the body runs", () => {
  it("is blamed on a commit, if it was awaited", async () => {
    const tx = () =>
      Egg.around<() => void>((use) =>
        new Promise<void>((commit) => void use(commit).catch(() => {}))
      );
    const fn = hatchEggs({ tx }, async ({ tx: commit }) => {
      commit();
      await new Promise((resolve) => setTimeout(resolve));
    });
    const { message } = await rejectsWith(fn, "invalid", "commit()");
    assertEquals(message.includes("sync"), false);
  });
});

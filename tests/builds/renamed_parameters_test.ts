// What builds make of names. Functions are given as text, as a build leaves them.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import { rejectsWith, send } from "../support/helpers.ts";

const getDb = () => "db";
const same = (value: unknown) => value;

/** Hatches the text as a provider, for a caller who passes these keys. */
function provide(text: string, keys: object = {}) {
  const provider = compiled(text, { Egg, getDb, e: Egg, n: { Egg }, same });
  return send(hatchEggs({ provider }, ({ provider }) => provider), keys);
}

describe("a short position", () => {
  it("keeps a likely name in code without white space", async () => {
    for (const name of ["db", "id", "tx", "s3"]) {
      assertEquals(await provide(`(${name})=>${name}`, { [name]: 1 }), 1);
    }
  });

  it("keeps its name beside a long one, or beside white space", async () => {
    const texts = [
      "(ab) => ab",
      "(ab,limit=1)=>ab",
      "(ab,{limit})=>ab",
      "(ab, db = Egg(getDb)) => ab",
      "(ab, db = same(getDb)) => ab",
      "(ab, db = e.toString()) => ab",
    ];
    for (const text of texts) {
      assertEquals(await provide(text, { ab: 1, limit: 2 }), 1, text);
    }
  });

  it("is not left to its default beside a name that it may have had", async () => {
    assertEquals(await provide("(ab=1)=>ab"), 1);
    await rejectsWith(() => provide("(ab=1)=>ab", { page: 2 }), "missing");
  });

  it("loses it where the function looks minified", async () => {
    const texts = [
      "(ab)=>ab",
      "(ab,{limit:t})=>ab",
      "(ab,[t]=[])=>ab",
      "(ab, db = e(getDb)) => ab",
      "(ab, { db = e(getDb) }) => ab",
      "(ab, { db = n.Egg(getDb) }) => ab",
      "(ab, db = e(getDb), other = Egg(getDb)) => ab",
    ];
    for (const text of texts) {
      const call = () => provide(text, { ab: 1, limit: 2 });
      await rejectsWith(call, "missing", "minified");
    }
  });
});

describe("a provider's one-letter position with a default", () => {
  const provider = compiled('(e = "public") => e');
  const tools = { trim: same, f: same };
  const scope = { Egg, provider, same, tools, t: same, u: tools };
  const callOf = (text: string) => {
    const fn = hatchEggs({ schema: provider }, compiled(text, scope));
    return () => send(fn, { tenant: "acme" });
  };

  it("is missing below a table's function that looks minified", async () => {
    const texts = [
      "({schema:e})=>e",
      "async ({ schema: e, other }) => e",
      "function handle({ schema: e = 1 }) { return e }",
      "e=>t(e.schema)",
      "async e=>t(e.schema)",
      "async(e)=>t(e.schema)",
      "(e) => { return (0, u.f)(e.schema) }",
      "e=>(0,u.f)(e.schema)",
    ];
    for (const text of texts) {
      await rejectsWith(callOf(text), "missing", "minified");
    }
  });

  it("is missing if any function on its path looks so", async () => {
    const middle = compiled("({ schema = Egg(provider) }) => schema", scope);
    const fn = hatchEggs({ middle }, compiled("({middle:e})=>e"));
    await rejectsWith(() => send(fn, { tenant: "acme" }), "missing");
  });

  it("takes the default below one that is only terse", async () => {
    const texts = [
      "({ schema: name }) => name",
      "({ s: e, schema }) => schema",
      "(all) => (({ schema: e }) => e)(all)",
      "(all) => t(all.schema)",
      "(c) => same(c.schema)",
      "(c) => tools.f(c.schema)",
      "(c) => (0, tools.trim)(c.schema)",
    ];
    for (const text of texts) assertEquals(await callOf(text)(), "public");
  });

  it("takes it below a namespace with a real name", async () => {
    const lib = { Egg, n: { Egg } };
    const n = { Egg2: Egg };
    for (const callee of ["lib.Egg", "lib.n.Egg", "n.Egg2"]) {
      const text = `({ schema = ${callee}(provider) }) => schema`;
      const fn = hatchEggs(compiled(text, { lib, n, provider }));
      assertEquals(await send(fn, { tenant: "acme" }), "public");
    }
  });

  it("takes it if no name is at hand", async () => {
    const fn = hatchEggs({ schema: provider }, compiled("({schema:e})=>e"));
    assertEquals(await fn(), "public");
  });

  it("takes it if it is a key, or a longer name", async () => {
    for (const text of ["({ e = 1 }) => e", "(page = 1) => page"]) {
      const table = { schema: compiled(text) };
      const fn = hatchEggs(table, compiled("({schema:e})=>e"));
      assertEquals(await send(fn, { tenant: "acme" }), 1);
    }
  });
});

describe("an Egg that a bundler has numbered", () => {
  it("is known by its spelling, so that a check sees its eggs", () => {
    for (const callee of ["Egg2", "Egg12", "Egg$1", "Egg_1"]) {
      const fn = compiled(`(db = ${callee}(getDb)) => db`, {
        [callee]: Egg,
        getDb,
      });
      assertEquals(checkEggs(hatchEggs(fn)).warnings, [], callee);
    }
  });
});

describe("a position that a bundler has numbered", () => {
  it("is not left to its default if the plain name has a value", async () => {
    for (const name of ["page2", "page12", "page$1", "page_1"]) {
      const text = `(${name} = 1) => ${name}`;
      await rejectsWith(() => provide(text, { page: 5 }), "missing", "renamed");
      assertEquals(await provide(text, { other: 5 }), 1);
    }
  });

  it("is one that ends in the number", async () => {
    assertEquals(await provide("(utf8Name = 1) => utf8Name", { utf: 5 }), 1);
  });

  it("puts a default of the plain name in doubt", async () => {
    const scope = {
      Egg,
      getPage: ({ page = 1 }) => page,
      getBranch: compiled("(page2 = Egg(getDb)) => page2", { Egg, getDb }),
    };
    const byArgument = "(page2, seen = Egg(getPage)) => seen";
    const byEgg = "(branch = Egg(getBranch), seen = Egg(getPage)) => seen";
    const fn = hatchEggs(compiled(byArgument, scope));
    await rejectsWith(() => fn(5), "missing", "renamed");
    assertEquals(await fn(), 1);
    await rejectsWith(hatchEggs(compiled(byEgg, scope)), "missing", "renamed");
  });
});

describe("the advice for a missing name", () => {
  async function adviceFor(text: string) {
    const { message } = await rejectsWith(() => provide(text), "missing");
    return message;
  }

  it("blames the target for a name that a compiler makes up", async () => {
    for (const name of ["_a", "_x12", "_0", "_ref", "_ref12", "param", "ref"]) {
      const message = await adviceFor(`(${name}) => ${name}`);
      assert(message.includes("low build target"), message);
    }
  });

  it("blames it for a position of a rewritten function", async () => {
    const body = "{ return __awaiter(this) }";
    const byPosition = await adviceFor(`function (token) ${body}`);
    assert(byPosition.includes("low build target"), byPosition);
    const byKey = await adviceFor(`function ({ token }) ${body}`);
    assert(!byKey.includes("ES2018"), byKey);
  });

  it("blames no build for a name that a person wrote", async () => {
    for (const name of ["_token", "href", "params", "user_a", "referrer"]) {
      const message = await adviceFor(`(${name}) => ${name}`);
      assert(!message.includes("ES2018"), message);
    }
  });

  it("blames the minifier for one letter, and the bundler for a number", async () => {
    for (const name of ["e", "token2"]) {
      const message = await adviceFor(`(${name}) => ${name}`);
      assert(message.includes("minified or renamed"), message);
    }
  });
});

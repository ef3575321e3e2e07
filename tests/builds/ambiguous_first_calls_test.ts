// The first calls of a function in which any default that is a call may be an egg.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { compiled } from "../support/compiled.ts";
import { recorder, rejectsWith, send, thrice } from "../support/helpers.ts";

const getDb = () => "db";
const upper = (text: string) => text.toUpperCase();
const word = "plain";
const strict = hatchEggs.with({ strict: true });

/** A scope in which the callee, `a` or `a.b`, is this function. */
function scopeWith(callee: string, fn: unknown) {
  const [root, member] = callee.split(/[.["\]]+/);
  return { getDb, word, [root]: member ? { [member]: fn } : fn };
}

function asProvider(provider: () => unknown, hatch = hatchEggs) {
  return hatch({ provider }, ({ provider }) => provider);
}

describe("a provider's last default, when a name contests it", () => {
  it("is taken for an egg if its callee looks like one", async () => {
    const callees = [
      "Qq",
      "qq",
      "Provide",
      "kit.qz",
      "kit.Need",
      'kit["need"]',
    ];
    for (const callee of callees) {
      const text = `({ db = ${callee}(getDb) }) => db`;
      const fn = asProvider(compiled(text, scopeWith(callee, Egg)));
      assertEquals(await send(fn, { db: "given" }), "db", callee);
    }
  });

  it("gives way if its callee looks ordinary", async () => {
    const callees = [
      ...["toUpper", "kit.toUpper", "Text.upper", "user", "reuse", "depth"],
      ...["toEggshell", "Number", "Date", "JSON.parse"],
    ];
    for (const callee of callees) {
      const text = `({ text = ${callee}(word) }) => text`;
      const fn = asProvider(compiled(text, scopeWith(callee, upper)));
      await thrice(async () => {
        assertEquals(await send(fn, { text: "given" }), "given", callee);
      });
    }
  });

  it("is taken for an egg once its callee has been seen to hatch", async () => {
    const scope = scopeWith("procure", Egg);
    await hatchEggs(compiled("(db = procure(getDb)) => db", scope))();
    const fn = asProvider(compiled("({ db = procure(getDb) }) => db", scope));
    assertEquals(await send(fn, { db: "given" }), "db");
  });

  it("stops giving way when one of several callees is seen to hatch", async () => {
    const scope = { ...scopeWith("acquire", Egg), upper };
    const text = "(text = upper(word), db = acquire(getDb)) => db";
    const fn = asProvider(compiled(text, scope));
    await send(fn, { text: "given", db: "given" });
    await hatchEggs(compiled("(db = acquire(getDb)) => db", scope))();
    assertEquals(await send(fn, { text: "given", db: "given" }), "db");
  });

  it("is refused in a strict call, however ordinary it looks", () => {
    const provider = compiled("({ text = upper(word) }) => text", {
      upper,
      word,
    });
    const fn = asProvider(provider, strict as typeof hatchEggs);
    return thrice(() =>
      rejectsWith(() => send(fn, { text: "given" }), "invalid", '"text"')
    );
  });
});

describe("a minified Egg", () => {
  it("may have the name of a short global", async () => {
    const fn = hatchEggs(
      compiled("(db = Map(getDb)) => db", scopeWith("Map", Egg)),
    );
    assertEquals(await fn(), "db");
  });

  it("may have a longer name of four letters", async () => {
    const fn = hatchEggs(
      compiled("(db = grab(getDb)) => db", scopeWith("grab", Egg)),
    );
    assertEquals(await fn(), "db");
  });

  it("gets the names that follow it filled", () => {
    const text = "(db = zq(getDb), tenant, { region }) => [db, tenant, region]";
    const fn = asProvider(compiled(text, scopeWith("zq", Egg)));
    return thrice(async () =>
      assertEquals(await send(fn, { tenant: 1, region: 2 }), ["db", 1, 2])
    );
  });

  it("leaves no trace for a later default in the caller's object", async () => {
    const text = "({ text = upper(word), id }) => text + id";
    const fn = hatchEggs(compiled(text, { upper, word }));
    const keys = Object.freeze({ id: 1 });
    await thrice(async () => assertEquals(await fn(keys), "PLAIN1"));
  });

  it("is not confused with a default that is evaluated before it", async () => {
    const { log, expect } = recorder();
    const note = (text: string) => log.push(text);
    const scope = { ...scopeWith("summonIt", Egg), note };
    const text = "(count = note(word), db = summonIt(getDb)) => db";
    const fn = hatchEggs(compiled(text, scope));
    await fn();
    log.length = 0;
    assertEquals(await fn(1), "db");
    expect();
  });
});

describe("defaults of which either may be the egg", () => {
  const declared = new Egg(getDb);

  it("keep their own values, also in front of a key", async () => {
    const scope = { upper, word, declared, wield: Egg };
    const list = "text = upper(word), db = wield(declared)";
    const fns = [
      hatchEggs(compiled(`(${list}) => [text, db]`, scope)),
      hatchEggs(compiled(`(${list}, { id }) => [text, db]`, scope)),
    ];
    for (const fn of fns) {
      await thrice(async () => {
        assertEquals(await fn(undefined, undefined, {}), ["PLAIN", "db"]);
      });
    }
  });

  it("give the egg to no provider under the other's name", () => {
    const takesText = new Egg(({ text = "none" }) => text);
    const scope = { upper, word, declared, takesText, yoke: Egg };
    const text =
      "(text = upper(word), db = yoke(declared), seen = yoke(takesText)) => seen";
    const fn = hatchEggs(compiled(text, scope));
    return thrice(async () => {
      // Until a call has shown which default is the egg, the name is in doubt.
      const seen = await fn().catch(({ code }) => code);
      assert(seen === "none" || seen === "missing", `${seen}`);
    });
  });
});

describe("an alias that has not been seen", () => {
  it("works in a runtime that cannot capture a stack", async () => {
    const fn = hatchEggs(
      compiled("(db = beckon(getDb)) => db", scopeWith("beckon", Egg)),
    );
    const { captureStackTrace } = Error;
    Reflect.set(Error, "captureStackTrace", undefined);
    try {
      assertEquals(await fn(), "db");
    } finally {
      Error.captureStackTrace = captureStackTrace;
    }
  });

  it("is not taken for a method to which the body passes the provider", async () => {
    const scope = { getDb, declared: new Egg(getDb), enlist: Egg };
    const text =
      "function (db = enlist(declared)) { return db + this.show(getDb) }";
    const fn = hatchEggs(compiled(text, scope));
    assertEquals(await fn.call({ show: () => "!" }), "db!");
  });

  it("is not taken for a known one in the body if its argument fits", async () => {
    const p = () => "db";
    const scope = { p, upper, word, muster: Egg, rally: Egg };
    await hatchEggs(compiled("(db = rally(p)) => db", scope))();
    const text = "(text = upper(word), db = muster(p)) => db ?? rally(word)";
    assertEquals(await hatchEggs(compiled(text, scope))(), "db");
  });
});

describe("a default that has turned out to be no egg", () => {
  it("has let the provider run with the names that follow it", () => {
    const text = "(text = upper(word), tenant) => text + tenant";
    const fn = asProvider(compiled(text, { upper, word }));
    return thrice(async () =>
      assertEquals(await send(fn, { tenant: 1 }), "PLAIN1")
    );
  });

  it("gives way to a name from then on", async () => {
    const provider = compiled("({ text = uq(word) }) => text", {
      uq: upper,
      word,
    });
    const fn = asProvider(provider);
    assertEquals(await fn(), "PLAIN");
    assertEquals(await send(fn, { text: "given" }), "given");
  });

  it("does not clear another callee that was not reached", async () => {
    const scope = { ...scopeWith("Conjure", Egg), upper };
    const text = "(text = upper(word), db = Conjure(getDb)) => text + db";
    const fn = hatchEggs(compiled(text, scope));
    assertEquals(await fn(undefined, "fake"), "PLAINfake");
    assertEquals(await fn(), "PLAINdb");
  });
});

describe("a strict function", () => {
  it("names the default that may hide an egg", async () => {
    const scope = { Egg, Depends: Egg, getDb, word, upper };
    const causes = {
      "(db = Egg(getDb).id)": "whole default of db",
      "([db = Egg(getDb)])": "whole default of a pattern",
      "(db = Egg(getDb), text = upper(word))": "that of text is not",
      "(db = Egg(getDb), [text = upper(word)])": "that of a pattern is not",
    };
    for (const [list, cause] of Object.entries(causes)) {
      const call = async () => await strict(compiled(`${list} => {}`, scope))();
      await rejectsWith(call, "invalid", cause);
    }
  });

  it("blames the build target if its defaults have moved", async () => {
    const texts = [
      "function (db) { if (db === void 0) db = Egg(getDb); }",
      "(...a) => __awaiter(void 0, [...a])",
    ];
    for (const text of texts) {
      const call = async () => await strict(compiled(text, { Egg, getDb }))();
      await rejectsWith(call, "invalid", "target is too low");
    }
  });

  it("refuses a provider's egg in disguise beside other calls", async () => {
    const scope = { Egg, Depends: Egg, getDb, upper };
    for (const value of ["upper(Egg(getDb))", "upper(Depends(getDb))"]) {
      const text = `({ db = ${value} }, other = Egg(getDb)) => db`;
      const fn = asProvider(compiled(text, scope), strict as typeof hatchEggs);
      await rejectsWith(
        () => send(fn, { db: "given" }),
        "invalid",
        "whole default",
      );
    }
  });
});

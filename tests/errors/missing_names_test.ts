// What the error says when a name has no value.
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs, Nest } from "@egg/egg";
import { rejectsWith, send, thrice, throwsWith } from "../support/helpers.ts";

const strict = hatchEggs.with({ strict: true });
const getDb = () => "db";
const byKey = ({ token }: { token: string }) => token;
const byPosition = (token: string) => token;

const CAUSES = {
  later: "declares that egg later",
  renamed: "looks minified or renamed",
  joined: "A route gets no arguments",
  position: "only keys are names",
  keyless: "takes no keys",
  undefined: "It was given, but is undefined",
  absent: "Give it to the hatched function",
};

/** Expects this cause and no other. */
async function assertCause(
  cause: keyof typeof CAUSES,
  fn: unknown,
  ...args: unknown[]
) {
  const { message } = await rejectsWith(() => send(fn, ...args), "missing");
  const given = Object.entries(CAUSES)
    .filter(([, text]) => message.includes(text))
    .map(([name]) => name);
  assertEquals(given, [cause], message);
  return message;
}

async function namesAtHand(fn: unknown, ...args: unknown[]) {
  const { message } = await rejectsWith(() => send(fn, ...args), "missing");
  return message.match(/Names at hand: (.*)\./)![1];
}

describe("the cause of a missing name", () => {
  it("is an egg that a dependant declares later", async () => {
    const inner = (_api = Egg(byKey), token = Egg(getDb)) => token;
    const outer = hatchEggs((_inner = Egg(inner), token = Egg(getDb)) => token);
    assertStringIncludes(await assertCause("later", outer), "inner declares");

    const table = { byKey, token: getDb, db: getDb };
    const guarded = strict.with({ before: [byKey, getDb, getDb] });
    await assertCause("later", hatchEggs(table, () => {}));
    await assertCause("later", strict(table, () => {}));
    await assertCause("later", guarded({ token: getDb, db: getDb }, () => {}));
  });

  it("is not the egg that is being hatched, or one after it", async () => {
    const own = ({ token }: { token: string }, db = Egg(getDb)) => token + db;
    await assertCause("absent", hatchEggs({ token: byKey }, () => {}));
    await assertCause("absent", hatchEggs({ byKey, db: getDb }, () => {}));
    await assertCause("absent", hatchEggs({ own }, () => {}));
  });

  it("is not a later parameter that could not give it", async () => {
    const plain = hatchEggs((api = Egg(byKey), token = "") => api + token);
    const placed = strict(({ api = Egg(byKey) }, token = Egg(getDb)) =>
      api + token
    );
    const own = ({ token: a }: { token: string }, token = Egg(getDb)) =>
      a + token;
    await assertCause("absent", plain);
    await assertCause("absent", placed, {});
    await assertCause("absent", hatchEggs({ own }, () => {}));
  });

  it("is a position, in a strict call only", async () => {
    const short = (t: string) => t;
    await assertCause("position", strict({ byPosition }, () => {}));
    await assertCause("position", strict({ short }, () => {}));
    await assertCause("absent", hatchEggs({ byPosition }, () => {}));
    await assertCause("renamed", hatchEggs({ short }, () => {}));
  });

  it("is a joined route's argument, but not its key", async () => {
    const route = hatchEggs.with({ context: (_: { token: string }) => ({}) });
    const placed = route((request) => request);
    const keyed = route(({ token }) => token);
    await assertCause("joined", hatchEggs({ placed }, () => {}));
    await assertCause("absent", hatchEggs({ keyed }, () => {}));
  });

  it("is a function that takes no keys, if it is strict", async () => {
    const job = (api = Egg(byKey)) => api;
    const message = await assertCause("keyless", strict(job));
    assertStringIncludes(message, "as job takes");
    await assertCause("absent", hatchEggs(job));
  });

  it("is an undefined key, for each call that passes one", () => {
    const fn = strict({ byKey }, () => {});
    return thrice(async () => {
      await assertCause("undefined", fn, { token: undefined });
      await assertCause("absent", fn, { other: undefined });
    });
  });

  it("is not an undefined key if the key was dropped", async () => {
    const inner = strict({ token: byKey }, () => {});
    await assertCause("absent", strict({ inner }, () => {}), { token: "t" });
  });

  it("is a nest's context, for a shared provider", async () => {
    await using nest = new Nest();
    await rejectsWith(
      () => nest.hatch(byKey as never),
      "missing",
      "Give it to the Nest",
    );
  });

  it("is an array pattern, which has no name", async () => {
    const first = ([item]: string[]) => item;
    const fn = hatchEggs((item = Egg(first)) => item);
    await rejectsWith(fn, "invalid", "Cannot hatch first", "array pattern");
  });
});

describe("a check", () => {
  it("lists a missing name for each provider that takes it", () => {
    const outer = ({ token }: { token: string }, api = Egg(byKey)) =>
      token + api;
    const check = () => checkEggs(strict({ outer }, () => {}), { given: [] });
    throwsWith(check, "missing", "Cannot hatch outer", "Cannot hatch byKey");
  });
});

describe("the names at hand", () => {
  it("are the positions, keys and eggs that have a value", async () => {
    const fn = hatchEggs(
      (
        tenant: string,
        _page: number,
        { id: _ = 0 },
        _db = Egg(getDb),
        api = Egg(byKey),
      ) => tenant + api,
    );
    const keys = { id: 1, blank: undefined };
    assertEquals(
      await namesAtHand(fn, "acme", undefined, keys),
      "tenant, _db, id",
    );
  });

  it("are only keys in a strict call", async () => {
    const fn = strict(
      (
        tenant: string,
        { db = Egg(getDb) },
        _db = Egg(getDb),
        api = Egg(byKey),
      ) => tenant + db + api,
    );
    assertEquals(await namesAtHand(fn, "acme", { id: 1 }), "id, db");
  });

  it("are those of each call, or none", () => {
    const fn = hatchEggs({ byKey }, () => {});
    return thrice(async () => {
      assertEquals(await namesAtHand(fn, { id: 1 }), "id");
      assertEquals(await namesAtHand(fn), "none");
    });
  });
});

describe("a provider with no name", () => {
  async function nameIn(fn: unknown, code: "missing" | "invalid") {
    return (await rejectsWith(() => send(fn), code)).path.at(-1)!;
  }

  it("goes by its option if nothing else tells it apart", async () => {
    const refused = strict.with({ before: [() => false] })(() => {});
    assertEquals(await nameIn(refused, "invalid"), "before");
  });

  it("goes by its egg if its parameters cannot be read", async () => {
    // Bun would inline a constant, and the key would no longer be computed.
    const key = ["id"].join() as "id";
    const [nameless] = [({ [key]: id }: { id: string }) => id];
    const named = ({ [key]: id }: { id: string }) => id;
    const jobs = {
      named: function job(user = Egg(named)) {
        return user;
      },
      user: function job(user = Egg(nameless)) {
        return user;
      },
      anonymous: function job({ length } = Egg(nameless)) {
        return length;
      },
    };
    for (const [name, job] of Object.entries(jobs)) {
      const call = () => send(hatchEggs(job));
      const { path } = await rejectsWith(call, "invalid", "Cannot read");
      assertEquals(path, ["job", name]);
    }
  });

  it("is called a provider when a scope replaces it in a nest", async () => {
    await using nest = new Nest();
    const [nameless] = [() => "real"];
    const call = () =>
      Egg.override(nameless, getDb, () => nest.hatch(nameless));
    await rejectsWith(call, "invalid", "overrides a provider");
  });

  it("goes by a position too short to give a value, or by none", async () => {
    const [barren] = [function* () {}];
    const short = hatchEggs((b = Egg(barren)) => b);
    const destructured = hatchEggs((
      { length } = Egg(barren as unknown as () => string),
    ) => length);
    assertEquals(await nameIn(short, "invalid"), "b");
    assertEquals(await nameIn(destructured, "invalid"), "anonymous");
  });
});

describe("the names at hand", () => {
  it("are cut off after twenty", async () => {
    const fn = strict({ byKey } as object, () => {});
    const keys = Array.from({ length: 21 }, (_, at) => `k${at}`);
    const listed = async (keys: string[]) => {
      const given = Object.fromEntries(keys.map((key) => [key, 1]));
      const { message } = await rejectsWith(() => send(fn, given), "missing");
      return /at hand: (.*)\./.exec(message)![1].split(", ");
    };
    assertEquals(await listed(keys), [...keys.slice(0, 20), "…"]);
    assertEquals(await listed(keys.slice(1)), keys.slice(1));
  });
});

// Under another name, `Egg` is told from a plain default only by a trial call.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, Egg as inject, Egg as take, hatchEggs } from "@egg/egg";
import {
  raise,
  recorder,
  rejectsWith,
  send,
  thrice,
  tick,
} from "../support/helpers.ts";

const strict = hatchEggs.with({ strict: true });
const concurrent = hatchEggs.with({ concurrent: true });
const getOwner = () => "owner";
const readRole = ({ role = "none" }) => role;
const shout = (text: string) => text.toUpperCase();
const word = "plain";

/** Calls a provider from a table, with these keys. */
function provide(provider: unknown, keys = {}, hatch: unknown = hatchEggs) {
  const table = { value: provider as () => unknown };
  return send((hatch as typeof hatchEggs)(table, ({ value }) => value), keys);
}

describe("a default that is a call", () => {
  // Neither the alias nor the provider's name tells which default asked.
  const [unheard, source] = [Egg, getOwner];
  const provider = (
    role = unheard(source),
    text = shout(word),
    { id = 0 } = {},
  ) => [role, text, id];

  it("is not contested by an egg of its own function", () =>
    thrice(async () =>
      assertEquals(await provide(provider), ["owner", "PLAIN", 0])
    ));

  it("is refused if an earlier one was denied a value", () => {
    const swapped = (
      text = shout(word),
      role = unheard(source),
      { id = 0 } = {},
    ) => [text, role, id];
    return rejectsWith(
      () => provide(swapped, { text: "given" }) as never,
      "invalid",
      '"text"',
    ).then(() => {});
  });

  it("leaves the positions after it to the caller", () => {
    const fn = hatchEggs((text = shout(word), page?: number) => [text, page]);
    return thrice(async () => assertEquals(await fn(), ["PLAIN", undefined]));
  });

  it("does not keep a provider's later names from it", async () => {
    const make = () => (text = shout(word), tenant: string) => text + tenant;
    await rejectsWith(() => provide(make()), "missing", '"tenant"');
    assertEquals(await provide(make(), { tenant: "acme" }), "PLAINacme");
  });

  it("gives way to a name, after other names and guards", async () => {
    const keys = { id: 1, text: "given" };
    const make =
      () => ({ id = 0, text = shout(word), page = 2 }) => [id, text, page];
    const guarded = hatchEggs.with({ before: [getOwner] })(make());
    for (const provider of [make(), guarded]) {
      assertEquals(await provide(provider, keys), [1, "given", 2]);
    }
  });

  it("gives way in a position only if the call is loose", async () => {
    const make = () => (text = shout(word)) => text;
    assertEquals(await provide(make(), { text: "given" }), "given");
    assertEquals(await provide(make(), { text: "given" }, strict), "PLAIN");
  });

  it("gives way to any one key of its pattern", async () => {
    const defaults = (limit: unknown) => ({ skip: 0, limit });
    const getPage = ({ skip, limit } = defaults(word)) => [skip, limit];
    assertEquals(await provide(getPage, { skip: 5, limit: 9 }), [5, 9]);
    const getSkip = ({ skip, limit = 1 } = defaults(word)) => [skip, limit];
    assertEquals(await provide(getSkip, { skip: 5 }), [5, 1]);
  });

  it("is refused in a strict function, before the body", () => {
    const { step, expect } = recorder();
    const body = step("body");
    const fn = strict(({ text: _ = shout(word), id: __ = 0 }) => body());
    return thrice(async () => {
      await rejectsWith(() => fn({}), "invalid");
      expect();
    });
  });

  it("waits for a provider's names in a concurrent call", async () => {
    const db = () => tick().then(() => "db");
    const repo = ({ db }: { db: string }, text = shout(word)) => db + text;
    const fn = concurrent({ db, repo }, ({ repo }) => repo);
    assertEquals(await send(fn), "dbPLAIN");
  });

  it("does not make a joined function's guard be forgotten", async () => {
    const { log, expect } = recorder();
    const guard = ({ role = "" }) => void log.push(role);
    const inner = strict.with({ before: [guard] })((db = inject(getOwner)) =>
      db
    );
    const [editor, owner] = ["editor", "owner"].map((role) =>
      hatchEggs({ role: Egg.value(role), inner }, () => {})
    );
    await strict({ editor, owner }, () => {})();
    expect("editor", "owner");
  });

  it("fails a concurrent call as it does a sequential one", async () => {
    const other = { Egg: (value: unknown) => value };
    const own = new Error("own");
    for (const hatch of [hatchEggs, concurrent]) {
      const failing = (_ = other.Egg(getOwner)) =>
        tick().then(() => raise(own));
      assertEquals(await provide(failing, {}, hatch).catch((e) => e), own);
    }
  });
});

// Nothing shows which default is the egg: `take` is used nowhere else, and the
// provider's name is not that of its variable.
describe("an egg that cannot be told from the default beside it", () => {
  const source = getOwner;

  it("opens once, and the default is evaluated", () => {
    const { step, expect } = recorder();
    const [opener] = [step("open")];
    const source = new Egg(opener, { useCache: false });
    const fn = hatchEggs((
      role = take(source),
      text = shout(word),
      { id = 0 },
    ) => [role, text, id]);
    return thrice(async () => {
      assertEquals(await fn(undefined, undefined, {}), ["open", "PLAIN", 0]);
      expect("open");
    });
  });

  it("keeps a name from displacing that default, with an error", () => {
    const provider = (
      role = take(source),
      text = shout(word),
      { id = 0 },
    ) => [role, text, id];
    const call = () => provide(provider, { text: "given" });
    return thrice(() => rejectsWith(call, "invalid", "cannot be told"));
  });

  it("leaves a strict provider no default for its key", () => {
    const inner = strict({ readRole }, ({ readRole }) => readRole);
    const fn = hatchEggs((
      { role = take(source) },
      text = shout(word),
      { seen = inject(inner) },
    ) => [role, text, seen]);
    const call = () => fn({}, undefined, {});
    return thrice(() => rejectsWith(call, "missing", '"role"'));
  });

  it("never gives its value under that default's name", () => {
    const fn = hatchEggs((
      role = shout(word),
      db = take(source),
      { seen = inject(readRole) },
    ) => [role, db, seen]);
    const call = () => fn(undefined, undefined, {});
    return thrice(() => rejectsWith(call, "missing", '"role"'));
  });
});

describe("a minified position with a default", () => {
  it("does not take it in a later call that has a name", () => {
    const provider = new Function("return(e=5)=>e")();
    const fn = hatchEggs({ provider }, ({ provider }) => provider);
    return thrice(async () => {
      assertEquals(await send(fn, {}), 5);
      await rejectsWith(() => send(fn, { limit: 1 }), "missing", "minified");
    });
  });

  it("takes it if there is no name that it could have had", async () => {
    const provider = new Function("return(e=5)=>e")();
    const fn = new Function("Egg", "provider", "return(t=Egg(provider))=>t");
    assertEquals(await send(hatchEggs(fn(Egg, provider))), 5);
  });
});

// When two eggs of a strict call share one run of their provider.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { checkEggs, Egg, hatchEggs } from "@egg/egg";
import { send, thrice } from "../support/helpers.ts";

type Provider = () => unknown;

const strict = hatchEggs.with({ strict: true });
const LAZY = { lazy: true } as const;
const getOwner = () => "owner";
const getEditor = () => "editor";
const readRole = ({ role = "none" }) => role;
const pick = (provider: Provider) => provider;

let runs = 0;
function count<T>(value: T) {
  runs++;
  return value;
}

/** A dependant of its own, with no names to give. */
function through(provider: unknown) {
  return (seen = Egg(provider as Provider)) => seen;
}

/** A dependant that gives the key `role`. */
function withRole(getRole: Provider, provider: unknown) {
  return ({ role: _ = Egg(getRole), seen = Egg(provider as Provider) }) => seen;
}

/** Expects these values of the providers, from so many counted runs. */
function assertGives(
  providers: unknown[],
  values: unknown[],
  expectedRuns: number,
  { hatch = strict as typeof hatchEggs, keys = {} } = {},
) {
  // The eggs are in positions, so that they give a strict provider no name.
  const [one, two, three = () => {}] = providers as Provider[];
  const fn = hatch((
    { id: _ = 0 },
    first = Egg(one),
    second = Egg(two),
    third = Egg(three),
  ) => [first, second, third].slice(0, providers.length));
  return thrice(async () => {
    runs = 0;
    assertEquals([await send(fn, keys), runs], [values, expectedRuns]);
  });
}

const readAll = ({ ...all }) => all.role ?? "none";
const lazyRole = (role = Egg(readRole, LAZY)) => role();
const askedRole = (role = Egg(pick(readRole as Provider))) => role;
const TAKERS: Record<string, unknown> = {
  "a key": ({ role = "none" }) => count(role),
  "a key with a default object": ({ role } = { role: "none" }) => count(role),
  "a second object": ({ id: _ = 0 }, { role } = { role: "none" }) =>
    count(role),
  "a rest key": ({ ...all }) => count(all.role ?? "none"),
  "an egg": (role = Egg(readRole)) => count(role),
  "an egg's rest key": (role = Egg(readAll)) => count(role),
  "a lazy egg": (role = Egg(readRole, LAZY)) => count(role()),
  "a lazy egg's egg": (role = Egg(through(readRole), LAZY)) => count(role()),
  "a lazy egg's lazy egg": (role = Egg(lazyRole, LAZY)) => count(role()),
  "a lazy egg that has to be asked": (role = Egg(askedRole, LAZY)) =>
    count(role()),
  "a joined function": strict((role = Egg(readRole)) => count(role)),
  "a joined function's rest key": strict((role = Egg(readAll)) => count(role)),
};

for (const [way, taker] of Object.entries(TAKERS)) {
  describe(`a provider that takes a name through ${way}`, () => {
    it("runs once if nobody gives it", () => {
      return assertGives([taker, through(taker)], ["none", "none"], 1);
    });

    it("runs once if the caller gives it", () => {
      const keys = { role: "guest" };
      return assertGives([through(taker), taker], ["guest", "guest"], 1, {
        keys,
      });
    });

    it("runs once for each giver", () => {
      return assertGives(
        [withRole(getOwner, taker), taker, withRole(getEditor, taker)],
        ["owner", "none", "editor"],
        3,
      );
    });

    it("runs again for a giver that comes later", () => {
      const providers = [taker, withRole(getOwner, taker), taker];
      return assertGives(providers, ["none", "owner", "none"], 2);
    });
  });
}

describe("a provider that takes no name from a giver", () => {
  const getRepo = (db = Egg(getOwner)) => db;
  const providers: Record<string, unknown> = {
    "a lazy egg that has eggs": (repo = Egg(getRepo, LAZY)) => count(repo()),
    "a default object, then its own egg": (
      { id: _ } = { id: 0 },
      { role: __ = Egg(getOwner) },
      { role = "none" },
    ) => count(role),
    "a default object with a rest key": (
      { db, ..._rest } = { db: "owner" },
    ) => count(db),
  };
  for (const [way, provider] of Object.entries(providers)) {
    it(`runs once with ${way}`, () => {
      const both = [provider, withRole(getEditor, provider)];
      return assertGives(both, ["owner", "owner"], 1);
    });
  }

  it("runs once if the caller leaves out a key of its lazy egg", () => {
    const byToken = ({ token }: { token: string }) => token;
    const getUser = (_login = Egg(byToken, LAZY)) => count("guest");
    return assertGives([getUser, through(getUser)], ["guest", "guest"], 1);
  });

  it("runs once if its lazy egg lacks a name for good", () => {
    const byToken = (token: string) => token;
    const getUser = (_login = Egg(byToken, LAZY)) => count("guest");
    return assertGives([getUser, through(getUser)], ["guest", "guest"], 1);
  });

  it("is shared at once, however many lazy ways lead down", () => {
    let top: Provider = readRole as Provider;
    for (let level = 0; level < 30; level++) {
      const below = top;
      top = (_left = Egg(below, LAZY), _right = Egg(below, LAZY)) => count(0);
    }
    return assertGives([top, top], [0, 0], 1);
  });
});

describe("a provider's own egg", () => {
  it("changes nothing for a rest key, if it is a position", () => {
    const counted = TAKERS["a rest key"] as Provider;
    const placed = (db = Egg(getOwner), seen = Egg(counted)) => db && seen;
    const outer = (seen = Egg(placed)) => count(seen);
    const providers = [counted, outer, through(outer)];
    return assertGives(providers, ["none", "none", "none"], 2);
  });

  it("makes it the same for every giver, if it is a key", () => {
    const taker = withRole(getOwner, TAKERS["a key"]);
    const counted = (seen = Egg(taker)) => count(seen);
    const providers = [counted, withRole(getEditor, counted)];
    return assertGives(providers, ["owner", "owner"], 2);
  });

  it("does not, if it is a position", () => {
    const taker = (role = Egg(getOwner), seen = Egg(readRole)) =>
      count(role && seen);
    const providers = [withRole(getOwner, taker), withRole(getEditor, taker)];
    return assertGives(providers, ["owner", "editor"], 2);
  });

  it("does not, if it comes after the egg that takes the name", () => {
    const taker = ({ seen = Egg(readRole), role = Egg(getOwner) }) =>
      count(role && seen);
    const providers = [withRole(getOwner, taker), withRole(getEditor, taker)];
    return assertGives(providers, ["owner", "editor"], 2);
  });

  it("does not keep a rest key after it from being shared", () => {
    const taker = ({ db = Egg(getOwner), seen = Egg(readAll) }) =>
      count(db && seen);
    return assertGives(
      [taker, through(taker), withRole(getEditor, taker)],
      ["none", "none", "editor"],
      2,
    );
  });

  it("hides the caller's key from every run alike", () => {
    const taker = strict(({ seen = Egg(readRole), role = Egg(getOwner) }) =>
      count(role && seen)
    );
    const keys = { role: "admin" };
    const hiding = strict({ taker, role: getEditor }, ({ taker }) => taker);
    const providers = [hiding, taker, through(taker)];
    return assertGives(providers, ["none", "none", "none"], 1, { keys });
  });

  it("hides the caller's key, but not a dependant's", async () => {
    const taker = strict(({ seen = Egg(readRole), role = Egg(getOwner) }) =>
      count(role && seen)
    );
    const giver = withRole(getEditor, taker);
    await assertGives([giver, taker], ["editor", "none"], 2);
    await assertGives([taker, giver], ["none", "editor"], 2);
  });
});

describe("a provider that takes several names", () => {
  it("runs again if any one has another giver", async () => {
    const readId = ({ id = 0 }) => id;
    const takers = [
      ({ id = 0, role = "none" }) => count(`${id} ${role}`),
      ({ role = "none", id = 0 }) => count(`${id} ${role}`),
      (id = Egg(readId), role = Egg(readRole)) => count(`${id} ${role}`),
    ];
    for (const taker of takers) {
      const providers = [taker, withRole(getOwner, taker)];
      await assertGives(providers, ["0 none", "0 owner"], 2);
    }
  });

  it("is shared at once, however many ways lead to a name", () => {
    let top: Provider = readRole as Provider;
    for (let level = 0; level < 40; level++) {
      const below = top;
      top = (left = Egg(below), right = Egg(below)) => count(left && right);
    }
    return assertGives([top, top], ["none", "none"], 40);
  });
});

describe("a strict function that joins a loose call", () => {
  const loose = { hatch: hatchEggs };
  const join = (provider: unknown) => strict(through(provider));

  it("shares no run that took another branch's egg", async () => {
    const branch = ({ role = Egg(getOwner) }) => role;
    for (const way of ["a key", "a rest key", "an egg", "an egg's rest key"]) {
      const providers = [branch, TAKERS[way], join(TAKERS[way])];
      await assertGives(providers, ["owner", "owner", "none"], 2, loose);
    }
  });

  it("shares no run that took a name from two places", () => {
    const branch = ({ role = Egg(getOwner) }) => role;
    const readAgain = ({ role = "none" }) => role;
    const taker = (
      _a = Egg(readRole),
      _b = Egg(branch),
      seen = Egg(readAgain),
    ) => count(seen);
    return assertGives([taker, join(taker)], ["owner", "none"], 2, loose);
  });

  it("shares a run that took the caller's key", () => {
    const taker = TAKERS["an egg"];
    return assertGives([taker, join(taker)], ["guest", "guest"], 1, {
      ...loose,
      keys: { role: "guest" },
    });
  });

  it("shares a run whose lazy egg takes only that run's own key", () => {
    const own = (
      { role: _ = Egg(getOwner) },
      role = Egg(readRole, LAZY),
    ) => count(role());
    const other = (_role = Egg(readRole, LAZY)) => "other";
    const both = (provider: unknown, joined: unknown) =>
      hatchEggs({ provider, joined } as never, (all) => Object(all).joined);
    const giver = strict(withRole(getEditor, own));
    const providers = [both(other, join(other)), both(own, giver)];
    return assertGives(providers, ["other", "owner"], 1, loose);
  });

  it("runs once beside another branch's egg", () => {
    const taker = TAKERS["a joined function"];
    const branch = ({ role = Egg(getOwner) }) => role;
    const providers = [taker, branch, through(taker)];
    return assertGives(providers, ["none", "owner", "none"], 1, loose);
  });

  it("runs again for a giver, though it shared a loose run", () => {
    const taker = TAKERS["a joined function"];
    const shared = ({
      role = Egg(getOwner),
      loose = Egg(readRole),
      seen = Egg(taker as Provider),
    }) => role && loose && seen;
    return assertGives([shared, taker], ["owner", "none"], 2, loose);
  });
});

describe("a lazy egg", () => {
  const taker = TAKERS["a key"] as Provider;
  const asOwner = withRole(getOwner, taker);

  it("runs a shared provider again for a giver only if it is strict", async () => {
    const job = (a = Egg(taker), b = Egg(taker), open = Egg(asOwner, LAZY)) =>
      Promise.all([a, b, open()]);
    const [strictly, loosely] = [strict(job), hatchEggs(job)];
    await thrice(async () => {
      assertEquals(await strictly(), ["none", "none", "owner"]);
      assertEquals(await loosely(), ["none", "none", "none"]);
    });
  });

  it("leaves another giver's run to be shared when it fails", () => {
    const failing = (_seen = Egg(asOwner)) => Promise.reject(new Error("no"));
    const login = (open = Egg(failing, LAZY)) => open().catch(() => "refused");
    return assertGives([taker, login, taker], ["none", "refused", "none"], 2);
  });
});

describe("a check of a strict function", () => {
  it("takes an unseen egg's key as given", () => {
    const needRole = ({ role }: { role: string }) => role;
    const fn = strict((
      id: string,
      { role = Egg(Egg.value(id)), ok = Egg(needRole) },
    ) => role && ok);
    assertEquals(checkEggs(fn).warnings.map(({ code }) => code), ["dynamic"]);
  });

  it("warns once of an unseen egg whose dependant is shared", () => {
    const limited = ({ id = 0 }, seen = Egg(pick(() => id))) => seen;
    const fn = strict({ limited, again: through(limited) }, () => {});
    assertEquals(checkEggs(fn).warnings.map(({ code }) => code), ["dynamic"]);
  });
});

describe("a loose guard with a lazy egg", () => {
  it("is shared with a strict function, whatever the root's eggs are called", async () => {
    let runs = 0;
    const getName = ({ db = "default" }) => db;
    const guard = (
      { _name = Egg(getName), _later = Egg(getName, { lazy: true }) },
    ) => void runs++;
    const joined = hatchEggs.with({ strict: true, before: [guard] })(() => {});
    await hatchEggs.with({ before: [guard] })((db = Egg(joined)) => db)();
    assertEquals(runs, 1);
  });
});

describe("a run with a lazy egg", () => {
  it("is no longer shared once that egg's provider takes a name", async () => {
    let getRole: (keys: { role?: string }) => string = () => "anyone";
    const getChecker = (role = Egg(getRole, LAZY)) => role;
    const asOwner = strict(
      { role: getOwner, check: getChecker },
      ({ check }) => check,
    );
    const asEditor = strict(
      { role: getEditor, check: getChecker },
      ({ check }) => check,
    );
    const fn = strict(
      { asOwner, asEditor },
      ({ asOwner, asEditor }) => Promise.all([asOwner(), asEditor()]),
    );
    await thrice(async () => assertEquals(await fn(), ["anyone", "anyone"]));
    getRole = readRole;
    await thrice(async () => assertEquals(await fn(), ["owner", "editor"]));
  });
});

// Which value a name leads to, where several could give it.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spy } from "@std/testing/mock";
import { Egg, Egg as inject, hatchEggs } from "@egg/egg";
import { rejectsWith, send, thrice } from "../support/helpers.ts";

const strict = hatchEggs.with({ strict: true });
const getOwner = () => "owner";
const getEditor = () => "editor";
const readRole = ({ role = "none" }) => role;
const readAll = ({ ...all }) => all;
const shout = (text: string) => text.toUpperCase();
const word = "plain";

/** Expects each list of arguments to give its result, cold and warm. */
function assertCalls(fn: unknown, ...calls: [unknown[], unknown][]) {
  return thrice(async () => {
    for (const [args, result] of calls) {
      assertEquals(await send(fn, ...args), result);
    }
  });
}

describe("the caller's key", () => {
  it("is taken from the first object that has it", async () => {
    for (const hatch of [hatchEggs, strict as typeof hatchEggs]) {
      await assertCalls(
        hatch(({ id: _ = 0 }, { page: __ = 0 }, role = Egg(readRole)) => role),
        [[{}, {}], "none"],
        [[{}, { role: "second" }], "second"],
        [[{ role: "first" }, { role: "second" }], "first"],
      );
    }
  });

  it("wins over another branch's egg only when it is sent", () => {
    const branch = ({ role = Egg(getOwner) }) => role;
    return assertCalls(
      hatchEggs({ branch, readRole }, ({ readRole }) => readRole),
      [[{ role: "guest" }], "guest"],
      [[{}], "owner"],
    );
  });

  it("is missing for one provider though another could do without", () => {
    const needRole = ({ role }: { role: string }) => role;
    const fn = strict({ readRole, needRole }, ({ needRole }) => needRole);
    return thrice(async () => {
      assertEquals(await fn({ role: "guest" }), "guest");
      await rejectsWith(() => send(fn, {}), "missing", "needRole");
    });
  });

  it("displaces a default object only if that has the key", () => {
    const getPage = ({ skip, limit = 0 } = { skip: 1, limit: 50 }) => {
      return [skip, limit];
    };
    return assertCalls(
      strict({ getPage }, ({ getPage }) => getPage),
      [[{ other: 1 }], [1, 50]],
      [[{ skip: 2 }], [2, 0]],
    );
  });
});

describe("an egg's name", () => {
  it("is the latest branch's, of several", () => {
    const [first, second, third] = ["first", "second", "third"].map((name) =>
      hatchEggs({ role: () => name }, () => {})
    );
    const table = { first, second, third, readRole };
    const fn = hatchEggs(table, ({ readRole }) => readRole);
    return assertCalls(fn, [[], "third"]);
  });

  it("is hidden from a joined strict function if it is a position", () => {
    const inner = strict((seen = Egg(readRole)) => seen);
    const fn = hatchEggs((role = Egg(getOwner), seen = Egg(inner)) => {
      return [role, seen];
    });
    return assertCalls(fn, [[], ["owner", "none"]]);
  });

  it("is hidden from the loose call if it is a strict position", () => {
    const inner = strict((role = Egg(getOwner)) => role);
    const fn = hatchEggs({ inner, readRole }, ({ readRole }) => readRole);
    return assertCalls(fn, [[], "none"]);
  });

  it("hides the caller's key inside a further strict function", () => {
    const inner = strict({ readRole, db: getEditor }, (all) => all.readRole);
    const outer = strict({ inner, role: getOwner }, (all) => all.inner);
    const fn = hatchEggs({ outer }, ({ outer }) => outer);
    return assertCalls(fn, [[{ role: "admin" }], "none"]);
  });

  it("does not give way to the caller's key if Egg has an alias", () => {
    const inner = (
      _role = inject(getEditor),
      { role = inject(getOwner), text = shout(word) },
    ) => role + text;
    const fn = hatchEggs({ inner }, ({ inner }) => inner);
    return assertCalls(fn, [[{ role: "admin" }], "ownerPLAIN"]);
  });
});

describe("a provider", () => {
  it("gets no keys but those that it names, and no `this`", async () => {
    const seen = spy(({ id = 0 }, { ...rest }) => [id, rest]);
    const keys = { id: 1, secret: "hunter2" };
    await send(hatchEggs({ seen }, () => {}), keys);
    assertEquals(seen.calls[0].args.map((each) => ({ ...each })), [
      { id: 1 },
      keys,
    ]);

    function getThis(this: unknown) {
      return this;
    }
    const fn = hatchEggs((self = Egg(getThis)) => self);
    assertEquals(await fn(), undefined);
  });
});

describe("a rest key", () => {
  it("stays empty in a default object whose keys are not given", () => {
    const getPage = ({ skip, ...rest } = { skip: 1 }) => [skip, rest];
    const fn = hatchEggs({ getOwner, getPage }, ({ getPage }) => getPage);
    return assertCalls(fn, [[{ id: 1 }], [1, {}]]);
  });

  it("gets positions, keys and eggs, but not the keys beside it", () => {
    const readRest = ({ role: _ = "", id: __ = 0, ...rest }) => rest;
    const fn = hatchEggs((
      _tenant: string,
      { role: _ = Egg(getOwner), db: __ = Egg(getEditor) },
      rest = Egg(readRest),
    ) => rest);
    return assertCalls(fn, [
      ["acme", { id: 1, page: 2 }],
      { _tenant: "acme", page: 2, db: "editor" },
    ]);
  });

  it("gets only keys in a strict call", () => {
    const fn = strict((
      _role: string,
      { db: _ = Egg(getEditor) },
      _owner = Egg(getOwner),
      all = Egg(readAll),
    ) => all);
    return assertCalls(fn, [["acme", { id: 1 }], { id: 1, db: "editor" }]);
  });

  it("leaves out only the keys of its own object", () => {
    const readBoth = ({ id = 0 }, { page = 0, ...rest }) => [id, page, rest];
    const fn = hatchEggs(
      ({ id = Egg(getOwner), page = Egg(getEditor) }, both = Egg(readBoth)) =>
        id && page && both,
    );
    return assertCalls(fn, [
      [{ other: 1 }],
      ["owner", "editor", { id: "owner", other: 1 }],
    ]);
  });

  it("gets no key of a joined strict function's later egg", () => {
    const inner = strict(({ all = Egg(readAll), role = Egg(getOwner) }) =>
      role && all
    );
    const fn = hatchEggs({ inner }, ({ inner }) => inner);
    return assertCalls(fn, [[{ id: 1, role: "admin" }], { id: 1 }]);
  });
});

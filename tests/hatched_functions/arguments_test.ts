import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  failsWith,
  failureOf,
  send,
  thrice,
  tick,
} from "../support/helpers.ts";

type Keys = Record<string, unknown>;

const strict = hatchEggs.with({ strict: true });
const readAll = ({ ...all }) => all;
const getUser = () => "guest";

class Ticket {
  #id = 7;
  get id() {
    return this.#id;
  }
  get user() {
    return "admin";
  }
  describe() {
    return `ticket ${this.#id}`;
  }
}

describe("a table's function", () => {
  it("takes one object, or nothing", async () => {
    const fn = hatchEggs({ getUser }, function list(keys) {
      return { ...keys };
    });
    for (const wrong of [7, "id", true, [7], () => {}]) {
      const { path } = await failsWith(() => send(fn, wrong), "invalid");
      assertEquals(path, ["list"]);
    }
    for (const nothing of [undefined, null]) {
      assertEquals(await send(fn, nothing), { getUser: "guest" });
    }
  });

  it("gets a plain object for a plain or a bare one", async () => {
    const fn = hatchEggs({}, (keys) => Object.getPrototypeOf(keys));
    for (const keys of [{ id: 1 }, Object.create(null)]) {
      assertStrictEquals(await send(fn, keys), Object.prototype);
    }
  });

  it("can ask which keys an instance has", async () => {
    const names = ["id", "describe", "toString", "absent"];
    const fn = hatchEggs({}, (keys) => names.filter((name) => name in keys));
    assertEquals(await send(fn, new Ticket()), ["id", "describe", "toString"]);
  });

  it("sees the instance neither as its class nor as it is later", async () => {
    const fn = hatchEggs(
      { wait: () => tick() },
      (keys: Keys) => [keys.constructor, keys.late],
    );
    const ticket = new Ticket();
    const result = send(fn, ticket);
    Object.assign(ticket, { late: true });
    assertEquals(await result, [Object, undefined]);
  });

  it("finds no getter of a strict egg's name when it joins", () => {
    const inner = hatchEggs(
      {},
      (keys: Partial<Ticket>) => [keys.id, keys.user, "user" in keys],
    );
    const fn = strict((
      { seen = Egg(inner), user = Egg(getUser) },
    ) => [seen, user]);
    return thrice(async () => {
      assertEquals(await send(fn, new Ticket()), [
        [7, undefined, false],
        "guest",
      ]);
    });
  });
});

describe("a function with several object parameters", () => {
  it("gives a rest key all their keys, and the first one's win", () => {
    const fn = hatchEggs((
      { a: _a }: Keys,
      { b: _b }: Keys,
      all = Egg(readAll),
    ) => all);
    return thrice(async () => {
      const first = { a: 1, both: "first", gap: undefined };
      const second = { b: 2, both: "second", gap: "filled" };
      assertEquals(await fn(first, second), {
        a: 1,
        b: 2,
        both: "first",
        gap: "filled",
      });
    });
  });

  it("gives a rest key nothing of one that is left out", () => {
    const fn = hatchEggs(({ a: _a } = { a: 0 }, all = Egg(readAll)) => all);
    return thrice(async () => assertEquals(await fn(), {}));
  });

  it("drops a strict egg's key from each of them", () => {
    const fn = strict(({ user = Egg(getUser) }, { ...rest }) => [user, rest]);
    return thrice(async () => {
      const result = await send(fn, { user: "admin" }, {
        user: "admin",
        id: 1,
      });
      assertEquals(result, ["guest", { id: 1 }]);
    });
  });

  it("reads each one's getters for its own keys only", () => {
    const fn = hatchEggs(({ id }: Keys, { ...rest }) => [id, rest]);
    return thrice(async () => {
      assertEquals(await send(fn, new Ticket(), new Ticket()), [7, {}]);
    });
  });
});

describe("a strict egg's key", () => {
  it("is not even read", () => {
    const fn = strict(({ user = Egg(getUser) }) => user);
    const hostile = Object.create({
      get user() {
        throw new Error("read");
      },
    });
    return thrice(async () => assertEquals(await fn(hostile), "guest"));
  });

  it("may be one that every object has", () => {
    const fn = strict(({ valueOf = Egg(getUser) }: { valueOf?: unknown }) =>
      valueOf
    );
    return thrice(async () => {
      assertEquals(await fn({}), "guest");
      assertEquals(await fn({ valueOf: "admin" }), "guest");
    });
  });
});

describe("a call that starts after it is made", () => {
  const getId = ({ id = 0 }) => id;

  it("sees no change in an object that has a default", () => {
    const fn = hatchEggs(function* ({ id } = { id: 0 }) {
      yield id;
    });
    return thrice(async () => {
      const keys = { id: 1 };
      const ids = fn(keys);
      keys.id = 2;
      assertEquals((await ids.next()).value, 1);
    });
  });

  it("sees no key that was added since", () => {
    const fn = hatchEggs(function* ({ id = Egg(() => 0), seen = Egg(getId) }) {
      yield [id, seen];
    });
    return thrice(async () => {
      const keys = {};
      const ids = fn(keys);
      Object.assign(keys, { id: 2 });
      assertEquals((await ids.next()).value, [0, 0]);
    });
  });

  it("sees no change in what its context gave", () => {
    const route = hatchEggs.with({ context: (keys: { id: number }) => keys });
    const fn = route(function* (_keys, id = Egg(getId)) {
      yield id;
    });
    return thrice(async () => {
      const keys = { id: 1 };
      const ids = fn(keys);
      keys.id = 2;
      assertEquals((await ids.next()).value, 1);
    });
  });
});

describe("an object argument", () => {
  it("may give a key that every object has", () => {
    const fn = hatchEggs(({ toString }: Keys) => toString);
    return thrice(async () =>
      assertEquals<unknown>(await send(fn, { toString: "mine" }), "mine")
    );
  });

  it("is not said to have given a key that it lacks", async () => {
    const getId = ({ id }: Keys) => id;
    const fn = hatchEggs(({ id }: Keys, _id = Egg(getId)) => id);
    await failsWith(() => fn({}), "missing", "Give it to");
  });

  it("fails only the lazy egg for which its getter throws", () => {
    const broken = new Error("broken");
    const keys = Object.create({
      get id() {
        throw broken;
      },
    });
    const getId = ({ id }: Keys) => id;
    const fn = hatchEggs(({ open = Egg(getId, { lazy: true }) }) =>
      failureOf(open)
    );
    return thrice(async () => assertStrictEquals(await fn(keys), broken));
  });

  it("has a getter read once, however many take its key", () => {
    let reads = 0;
    const counter = Object.create({
      get id() {
        return ++reads;
      },
    });
    const getId = ({ id }: { id: number }) => id;
    const fn = hatchEggs(({ id = 0, again = Egg(getId) }) => [id, again]);
    return thrice(async () => {
      reads = 0;
      assertEquals(await fn(counter), [1, 1]);
    });
  });

  it("gives a rest key neither its getters nor a key that is named", () => {
    const readOthers = (
      { page: _page, ...others }: Keys,
    ) => [{ ...others }, others.id];
    const fn = hatchEggs(({ seen = Egg(readOthers) }) => seen);
    return thrice(async () => {
      const ticket = Object.assign(new Ticket(), { page: 1, size: 2 });
      assertEquals(await send(fn, ticket), [{ size: 2 }, undefined]);
    });
  });

  it("gains no key for a name that it lacks", () => {
    const getPage = ({ page = 1 }) => page;
    const fn = hatchEggs(({ seen = Egg(getPage), ...rest }) => [seen, rest]);
    return thrice(async () => assertEquals(await fn({}), [1, {}]));
  });

  it("shows a provider no constructor that it was not given", () => {
    const read = ({ constructor = "none" }: { constructor?: unknown }) =>
      constructor;
    const fn = hatchEggs({ read }, ({ read }) => read);
    return thrice(async () => {
      assertEquals(await send(fn, new Ticket()), "none");
    });
  });

  it("stays the same object for a lazy egg that takes it whole", () => {
    const ticket = new Ticket();
    const pass = (ticket: Ticket) => ticket;
    const fn = hatchEggs((ticket: Ticket, open = Egg(pass, { lazy: true })) =>
      ticket && open()
    );
    return thrice(async () => assertStrictEquals(await fn(ticket), ticket));
  });
});

describe("a context that gives no object", () => {
  it("is refused in the function's name, or by its parameters", async () => {
    const route = hatchEggs.with({ context: (() => null) as () => never });
    const paths = [];
    for (const fn of [route(function show() {}), route(() => {})]) {
      paths.push((await failsWith(fn, "invalid", "null")).path);
    }
    assertEquals(paths, [["show"], ["anonymous"]]);
  });

  it("leaves no rejection unhandled", async () => {
    const context = () => Promise.reject(new Error("late"));
    const fn = hatchEggs.with({ context } as never)(() => {});
    await failsWith(fn as () => unknown, "invalid", "a promise");
    await tick();
  });
});

describe("a function that takes no keys", () => {
  it("leaves a provider's key constructor to its default", async () => {
    const read = ({ constructor = "none" }: { constructor?: unknown }) =>
      constructor;
    assertEquals(await hatchEggs((seen = Egg(read)) => seen)(), "none");
  });
});

import { assertEquals, assertStrictEquals } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { Egg } from "@egg/egg";
import {
  failsWith,
  failureOf,
  inAllModes,
  inAsyncModes,
  raise,
  recorder,
  send,
  thrice,
} from "../support/helpers.ts";

type Req = { token: string };

const context = (request: Req) => ({ request });
const getUser = ({ request }: { request: Req }) => `user ${request.token}`;
const next = () => {};

describe("context", () => {
  inAllModes("names the arguments, and is strict, in each form", (hatch) => {
    const route = hatch.with({ context });
    const forms = [
      route((request, user = Egg(getUser)) => [request.token, user]),
      route(({ token }, user = Egg(getUser)) => [token, user]),
      route({ user: getUser }, ({ request, user }) => [request.token, user]),
    ];
    return thrice(async () => {
      for (const fn of forms) {
        assertEquals(await send(fn, { token: "a" }, next), ["a", "user a"]);
        assertEquals(await send(fn, { token: "b" }), ["b", "user b"]);
      }
    });
  });

  inAsyncModes("serves a method and a generator", (hatch) => {
    const route = hatch.with({ context });
    class Controller {
      prefix = "hello";
      @route
      async show(_request: Req, user = Egg(getUser)) {
        return await `${this.prefix} ${user}`;
      }
    }
    const stream = route(function* (_request, user = Egg(getUser)) {
      yield user;
    });
    return thrice(async () => {
      const request = { token: "a" };
      assertEquals(await new Controller().show(request, "x"), "hello user a");
      const users = stream(request);
      assertEquals((await users.next()).value, "user a");
      await users.next();
    });
  });

  inAllModes("runs once per call, with every argument", (hatch) => {
    const seen: unknown[] = [];
    const route = hatch.with({
      context: (...args: unknown[]) => ({ count: seen.push(args) }),
    });
    const count = ({ count = 0 }) => count;
    const fn = route((_first, a = Egg(count), b = Egg(() => 1)) => a + b);
    return thrice(async () => {
      assertEquals(await fn("a", "b", "c", "d"), 2);
      assertEquals(seen.splice(0), [["a", "b", "c", "d"]]);
    });
  });

  inAllModes("shows providers and a table its keys alone", (hatch) => {
    const route = hatch.with({ context });
    const readAll = ({ ...all }) => all;
    const keyed = route(({ token }, all = Egg(readAll)) => token && all);
    const table = route({}, (all) => all);
    const request = { token: "a", role: "admin" };
    return thrice(async () => {
      assertEquals(await keyed(request), { request });
      assertEquals(await table(request), { request });
    });
  });

  inAllModes(
    "lets neither an argument nor its keys replace an egg",
    (hatch) => {
      const route = hatch.with({ context: (keys: object) => keys });
      const getRole = ({ role = "guest" }) => role;
      const forms = [
        route({ role: getRole }, ({ role }) => role),
        route(({ role = Egg(getRole) }: { role?: string }) => role),
      ];
      return thrice(async () => {
        for (const fn of forms) assertEquals(await fn({ role: "x" }), "guest");
      });
    },
  );

  inAllModes("keeps the positions after an egg", async (hatch) => {
    const route = hatch.with({ context: (..._: unknown[]) => ({}) });
    const fn = route((a, b = Egg(() => "egg"), c = "none") => [a, b, c]);
    assertEquals(await fn(1, 2, 3), [1, "egg", 3]);
  });

  inAllModes("follows keys that differ from call to call", (hatch) => {
    const route = hatch.with({ context: (keys: object) => ({ ...keys }) });
    const getPage = ({ skip = 0, limit = 50 }) => [skip, limit];
    const fn = route((_keys, page = Egg(getPage)) => page);
    return thrice(async () => {
      assertEquals(await fn({ skip: 1 }), [1, 50]);
      assertEquals(await fn({ limit: 2 }), [0, 2]);
      assertEquals(await fn({ skip: undefined }), [0, 50]);
    });
  });

  inAllModes("fails the call with its own error, unopened", (hatch) => {
    const { step, expect } = recorder();
    const error = new Error("400");
    const route = hatch.with({ context: (): object => raise(error) });
    const fn = route({ db: step("db") }, step("body"));
    return thrice(async () => {
      assertStrictEquals(await failureOf(fn), error);
      expect();
    });
  });

  inAllModes("never disposes an argument or a key", (hatch) => {
    const { disposable, expect } = recorder();
    const route = hatch.with({
      context: (request: object) => ({
        c: { request },
        key: disposable("key"),
      }),
    });
    const fn = route({
      passKey: ({ key }: { key: object }) => key,
      passArgument: ({ c }: { c: { request: object } }) => c.request,
    }, () => {});
    return thrice(async () => {
      await fn(disposable("request"));
      expect();
    });
  });

  inAllModes("has to give an object, at once", async (hatch) => {
    for (const result of [undefined, null, "text", Promise.resolve({})]) {
      const fn = hatch.with({ context: () => result as object })(() => {});
      await failsWith(fn, "invalid", "context");
    }
  });

  inAllModes("says which key is lacking", (hatch) => {
    const getTenant = ({ tenant }: { tenant: string }) => tenant;
    const fn = hatch.with({ context })((_, tenant = Egg(getTenant)) => tenant);
    const call = () => send(fn, { token: "a", tenant: "acme" });
    return thrice(() => failsWith(call, "missing", '"tenant"', "request"));
  });

  inAllModes("outlasts later options", async (hatch) => {
    const route = hatch.with({ context }).with({ strict: false });
    const fn = route((_request, user = Egg(getUser)) => user);
    assertEquals(await send(fn, { token: "a" }, "admin"), "user a");
  });

  inAllModes("takes the call's keys when its function joins", (hatch) => {
    const route = hatch.with({ context });
    const inner = route({ user: getUser }, ({ user }) => user);
    const outer = route((_request, user = Egg(inner)) => user);
    return thrice(async () => {
      assertEquals(await outer({ token: "a" }), "user a");
    });
  });
});

describe("a default beyond the parameters of context", () => {
  inAllModes(
    "is not displaced by the framework's next argument",
    async (hatch) => {
      const route = hatch.with({ context: (c: string) => ({ c }) });
      const fn = route((c, limit = 20) => [c, limit]);
      assertEquals(await send(fn, "c", "next"), ["c", 20]);
    },
  );

  inAllModes("gives way to an argument that context takes", async (hatch) => {
    const contexts = [
      (c: string, limit = 1) => ({ c, limit }),
      (...args: unknown[]) => ({ args }),
    ];
    for (const context of contexts) {
      const fn = hatch.with({ context })((_c: unknown, limit = 20) => limit);
      assertEquals(await send(fn, "c", 5), 5);
    }
  });
});

describe("a parameter beyond those of context", () => {
  inAllModes("gets its argument, unless it has a default", async (hatch) => {
    const route = hatch.with({ context: (c: string) => ({ c }) });
    const fn = route(
      ((c: string, next: string, limit = 20) => [c, next, limit]) as (
        c: string,
      ) => unknown,
    );
    await thrice(async () =>
      assertEquals(await send(fn, "c", "next", 5), ["c", "next", 20])
    );
  });
});

// Values that go by the names of positions, which a build may change.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getDb, getUrl } from "./providers.ts";

export const cases: Case[] = [{
  name: "go from a position to a position in another place",
  prepare() {
    const getPath = (tenantId: string) => `/${tenantId}`;
    const fn = hatchEggs((
      userId: string,
      tenantId: string,
      path = Egg(getPath),
    ) => body([userId, tenantId, path]));
    return () => fn("ada", "acme");
  },
  gives: ["ada", "acme", "/acme"],
}, {
  name: "go from a position to a key",
  prepare() {
    const fn = hatchEggs((tenantId: string, url = Egg(getUrl)) =>
      body([tenantId, url])
    );
    return () => fn("acme");
  },
  gives: ["acme", "/acme"],
}, {
  name: "go from a position to a key that has a default",
  prepare() {
    const getPath = ({ tenantId = "nobody" }) => `/${tenantId}`;
    const fn = hatchEggs((tenantId: string, path = Egg(getPath)) =>
      body([tenantId, path])
    );
    return () => fn("acme");
  },
  gives: ["acme", "/acme"],
}, {
  name: "go from a position to a position that has a default",
  prepare() {
    const getPath = (tenantId = "nobody") => `/${tenantId}`;
    const fn = hatchEggs((tenantId: string, path = Egg(getPath)) =>
      body([tenantId, path])
    );
    return () => fn("acme");
  },
  gives: ["acme", "/acme"],
}, {
  name: "go from a key to a position that has a default",
  prepare() {
    const path = (tenantId = "nobody") => `/${tenantId}`;
    const fn = hatchEggs({ path }, (all) => body(all));
    return () => fn({ tenantId: "acme" } as never);
  },
  gives: { tenantId: "acme", path: "/acme" },
}, {
  name: "go from an egg to a later provider",
  prepare() {
    const getApi = (db: string) => `api on ${db}`;
    return hatchEggs((db = Egg(getDb), api = Egg(getApi)) => body([db, api]));
  },
  gives: ["db", "api on db"],
  logs: COMMITTED,
}, {
  name: "go from an egg to a later provider's key that has a default",
  prepare() {
    const getApi = ({ db = "nothing" }) => `api on ${db}`;
    return hatchEggs((db = Egg(getDb), api = Egg(getApi)) => body([db, api]));
  },
  gives: ["db", "api on db"],
  logs: COMMITTED,
}, {
  name: "leave a key to its default, beside a one-letter position",
  prepare() {
    const getPage = ({ skip = 0 }) => `from ${skip}`;
    const fn = hatchEggs((c: string, page = Egg(getPage)) => body([c, page]));
    return () => fn("context");
  },
  gives: ["context", "from 0"],
}, {
  name: "stay apart in a scope so full that a minifier uses two letters",
  prepare() {
    // deno-fmt-ignore
    const [
      a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, b0, b1, b2, b3, b4, b5, b6, b7, b8, b9,
      c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, d0, d1, d2, d3, d4, d5, d6, d7, d8, d9,
      e0, e1, e2, e3, e4, e5, e6, e7, e8, e9, f0, f1, f2, f3, f4, f5, f6, f7, f8, f9,
    ] = "-".repeat(60).split("");
    // deno-fmt-ignore
    const locals = [
      a0, a1, a2, a3, a4, a5, a6, a7, a8, a9, b0, b1, b2, b3, b4, b5, b6, b7, b8, b9,
      c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, d0, d1, d2, d3, d4, d5, d6, d7, d8, d9,
      e0, e1, e2, e3, e4, e5, e6, e7, e8, e9, f0, f1, f2, f3, f4, f5, f6, f7, f8, f9,
    ];
    const getPath = (tenantId: string) => `/${tenantId}`;
    const fn = hatchEggs((
      userId: string,
      tenantId: string,
      path = Egg(getPath),
    ) => body([userId, tenantId, path, locals.length]));
    return () => fn("ada", "acme");
  },
  gives: ["ada", "acme", "/acme", 60],
}];

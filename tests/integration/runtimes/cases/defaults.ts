// deno-lint-ignore-file require-await
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import {
  collect,
  COMMITTED,
  fail,
  getDb,
  getLock,
  getPort,
  getUrl,
  recover,
  shout,
} from "./providers.ts";

export const cases: Case[] = [{
  name: "fills positions, among arguments and plain defaults",
  prepare() {
    const fn = hatchEggs(async (
      text: string,
      db = Egg(getDb),
      loud = shout(text),
      port = Egg(getPort),
    ) => await body([text, db, loud, port]));
    return () => fn("hi");
  },
  gives: ["hi", "db", "HI", 80],
  logs: COMMITTED,
}, {
  name: "fills keys, among plain defaults",
  prepare() {
    const fn = hatchEggs((
      {
        tenantId = "",
        loud = shout(tenantId),
        db = Egg(getDb),
        url = Egg(getUrl),
      },
    ) => body([loud, db, url]));
    return () => fn({ tenantId: "acme" });
  },
  gives: ["ACME", "db", "/acme"],
  logs: COMMITTED,
}, {
  name: "fills keys beside a rest key",
  prepare() {
    const fn = hatchEggs(({ db = Egg(getDb), ...rest }) => body([db, rest]));
    return () => fn({ page: 2 });
  },
  gives: ["db", { page: 2 }],
  logs: COMMITTED,
}, {
  name: "lets the caller replace an egg",
  prepare() {
    const fn = hatchEggs((db = Egg(getDb), port = Egg(getPort)) =>
      body([db, port])
    );
    return () => fn("fake");
  },
  gives: ["fake", 80],
}, {
  name: "opens an egg that the body never reads",
  prepare: () => hatchEggs((_db = Egg(getDb)) => body("done")),
  gives: "done",
  logs: COMMITTED,
}, {
  name: "rolls back and disposes in reverse after a failure",
  prepare() {
    const fn = hatchEggs(async (_db = Egg(getDb), _lock = Egg(getLock)) =>
      fail()
    );
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open db", "open lock", "body", "close lock", "rollback db"],
}, {
  name: "shares one run among every kind of provider",
  prepare() {
    class Users {
      db: string;
      constructor(db = Egg(getDb)) {
        this.db = db;
      }
    }
    async function* getOrders({ db = Egg(getDb) }) {
      yield db;
    }
    const stock = { hatch: async (db = Egg(getDb)) => db };
    return hatchEggs((
      users = Egg(Users),
      orders = Egg(getOrders),
      items = Egg(stock),
    ) => body([users.db, orders, items]));
  },
  gives: ["db", "db", "db"],
  logs: COMMITTED,
}, {
  name: "runs a provider once for two calls of a nest's provider",
  prepare: () => async () => {
    function getPool() {
      return log.push("pool");
    }
    const getClient = (pool = Egg(getPool)) => pool;
    await using nest = new Nest();
    const client = nest.share(getClient, { useCache: false });
    const fn = hatchEggs((value = Egg(client)) => value);
    return body([await fn(), await fn()]);
  },
  gives: [1, 1],
  logs: ["pool", "body"],
}, {
  name: "takes options, declarations and closures",
  prepare() {
    const count = () => log.push("count");
    const fresh = new Egg(count, { useCache: false });
    return hatchEggs((
      first = Egg(count, { useCache: false }),
      second = Egg(fresh),
      sum = Egg(() => first + second),
    ) => body([first, second, sum]));
  },
  gives: [1, 2, 3],
  logs: ["count", "count", "body"],
}, {
  name: "holds the eggs while a hatched generator runs",
  prepare() {
    const rows = hatchEggs(async function* (db = Egg(getDb)) {
      yield db;
      yield body("last");
    });
    return () => collect(rows());
  },
  gives: ["db", "last"],
  logs: COMMITTED,
}, {
  name: "overrides below a warm sync function",
  prepare() {
    const getHost = (port = Egg(getPort)) => `host:${port}`;
    const fn = hatchEggs.sync((host = Egg(getHost)) => host);
    return () => {
      const before = fn();
      using _ = Egg.override(getPort, () => 8080);
      return body([before, fn()]);
    };
  },
  gives: ["host:80", "host:8080"],
}, {
  name: "wires concurrent eggs by key",
  prepare() {
    const getApi = ({ db }: { db: string }) => `api on ${db}`;
    const hatch = hatchEggs.with({ concurrent: true });
    return hatch(({ db = Egg(getDb), api = Egg(getApi) }) => body([db, api]));
  },
  gives: ["db", "api on db"],
  logs: COMMITTED,
}, {
  name: "refuses a cycle",
  prepare() {
    const getHen = (egg = Egg(getEgg)): string => egg;
    const getEgg = (hen: string = Egg(getHen)): string => hen;
    return hatchEggs((hen = Egg(getHen)) => body(hen));
  },
  refuses: "circular",
}, {
  name: "does not replay a body that calls an unhatched helper",
  prepare() {
    const helper = (port = Egg(getPort)) => port;
    return hatchEggs(async (db = Egg(getDb), loud = shout(db)) =>
      body(loud) + [undefined].map(helper)
    );
  },
  refuses: "unhatched",
  logs: ["open db", "body", "rollback db"],
}, {
  name: "does not replay such a body when no default was an egg",
  prepare() {
    const helper = (port = Egg(getPort)) => port;
    return hatchEggs((loud = shout(COMMITTED[0])) =>
      body(loud) + helper() + helper()
    );
  },
  refuses: "unhatched",
  logs: ["body"],
}, {
  name: "does not replay such a body when the helper is async",
  prepare() {
    const helper = async (port = Egg(getPort)) => await port;
    return hatchEggs((loud = shout(COMMITTED[0])) =>
      Promise.all([body(loud), helper(), helper()])
    );
  },
  refuses: "unhatched",
  logs: ["body"],
}, {
  name: "does not replay such a body when it is async and never awaits",
  prepare() {
    const helper = async (port = Egg(getPort)) => await port;
    return hatchEggs(async (loud = shout(COMMITTED[0])) =>
      Promise.all([body(loud), helper(), helper()])
    );
  },
  refuses: "unhatched",
  logs: ["body"],
}];

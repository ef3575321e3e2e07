// `Egg.around`, `Egg.value`, `lazy` and `perCall`.
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import { outcomeOf, requireAdmin, trace } from "./guards.ts";
import {
  COMMITTED,
  fail,
  getDb,
  getLock,
  getPort,
  recover,
} from "./providers.ts";

const library = {
  name: "tx",
  async transaction<T>(use: (tx: string) => Promise<T>) {
    log.push("open tx");
    try {
      return trace("commit tx", await use(this.name));
    } catch (error) {
      throw trace("rollback tx", error);
    }
  },
};

const getTx = () => Egg.around(library, "transaction");

export const cases: Case[] = [{
  name: "the later eggs and the body run inside a callback",
  prepare: () =>
    hatchEggs((_db = Egg(getDb), tx = Egg(getTx), _lock = Egg(getLock)) =>
      body(tx)
    ),
  gives: "tx",
  logs: [
    "open db",
    "open tx",
    "open lock",
    "body",
    "close lock",
    "commit tx",
    "commit db",
  ],
}, {
  name: "a failure reaches the callback's owner",
  prepare() {
    const fn = hatchEggs({ tx: getTx }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open tx", "body", "rollback tx"],
}, {
  name: "a sync call lends through a sync callback",
  prepare() {
    const lend = (port = Egg(getPort)) =>
      Egg.around<number>((use) => trace("after", use(port)));
    const fn = hatchEggs.sync((port = Egg(lend)) => body(port));
    return () => [fn()];
  },
  gives: [80],
  logs: ["body", "after"],
}, {
  name: "an owner that never calls back is refused",
  prepare: () =>
    hatchEggs({ tx: () => Egg.around<void>(() => {}) }, () => body("done")),
  refuses: "invalid",
}, {
  name: "a fixed value is neither disposed nor called",
  prepare() {
    const lock = { [Symbol.dispose]: () => void log.push("close lock") };
    const getFixed = Egg.value(lock);
    return hatchEggs((fixed = Egg(getFixed), fn = Egg(Egg.value(fail))) =>
      body([fixed === lock, fn === fail])
    );
  },
  gives: [true, true],
}, {
  name: "a lazy egg opens once, and only if it is asked for",
  prepare: () =>
    hatchEggs((
      db = Egg(getDb, { lazy: true }),
      _lock = Egg(getLock, { lazy: true }),
    ) => Promise.all([body("cached"), db(), db()])),
  gives: ["cached", "db", "db"],
  logs: ["body", "open db", "commit db"],
}, {
  name: "a lazy egg's failure can be caught",
  prepare() {
    const table = { user: new Egg(requireAdmin, { lazy: true }) };
    const fn = hatchEggs(table, ({ user }) => body(outcomeOf(user)));
    return () => fn({ token: "guess" });
  },
  gives: "forbidden",
}, {
  name: "a lazy egg is closed after its call",
  prepare() {
    const fn = hatchEggs((db = Egg(getDb, { lazy: true })) => body({ db }));
    return async () => (await fn()).db();
  },
  refuses: "closed",
  logs: ["body"],
}, {
  name: "a call takes an egg that is per call",
  prepare: () => hatchEggs((db = Egg(getDb, { perCall: true })) => body(db)),
  gives: "db",
  logs: COMMITTED,
}, {
  name: "a nest refuses an egg that is per call",
  prepare: () => async () => {
    const getService = (db = Egg(getDb, { perCall: true })) => body(db);
    await using nest = new Nest();
    return await nest.hatch(getService);
  },
  refuses: "invalid",
}];

// deno-lint-ignore-file require-await
import { Egg as Depends, Egg as inject, hatchEggs as hatch } from "@egg/egg";
import * as lib from "@egg/egg";
import { body, type Case } from "./case.ts";
import { COMMITTED, getDb, getPort, shout } from "./providers.ts";

const greeting = String("hi");
// A bundler undoes an import's alias, but not a variable's.
const { Egg: dependOn } = { ...lib };

export const cases: Case[] = [{
  name: "under another name, in positions",
  prepare: () =>
    hatch(async (
      loud = shout(greeting),
      db = Depends(getDb),
      port = Depends(getPort),
    ) => body([loud, db, port])),
  gives: ["HI", "db", 80],
  logs: COMMITTED,
}, {
  name: "under another name, in keys",
  prepare: () =>
    hatch((
      { db = inject(getDb), loud = shout(greeting), port = inject(() => 80) },
    ) => body([loud, db, port])),
  gives: ["HI", "db", 80],
  logs: COMMITTED,
}, {
  name: "in a variable, in a provider whose key the caller also has",
  prepare() {
    const both = (
      { loud = shout(greeting), db = dependOn(getDb) },
    ) => [loud, db];
    const fn = hatch({ both }, ({ both }) => body(both));
    return () => fn({ loud: "given", db: "given" });
  },
  gives: ["given", "db"],
  logs: COMMITTED,
}, {
  name: "in a generator whose key the caller also has",
  prepare() {
    const { Egg: want } = { ...lib };
    function* both({ db = want(getDb) }) {
      yield db;
    }
    const fn = hatch({ both }, ({ both }) => body(both));
    return () => fn({ db: "given" });
  },
  gives: "db",
  logs: COMMITTED,
}, {
  name: "in a body, which is not replayed",
  prepare: () =>
    hatch((loud = shout(greeting)) => body(loud) + Depends(getPort)),
  refuses: "unhatched",
  logs: ["body"],
}, {
  name: "in a body, with an inline provider",
  prepare: () =>
    hatch((loud = shout(greeting)) => body(loud) + dependOn(() => 443)),
  refuses: "unhatched",
  logs: ["body"],
}, {
  name: "in a body, after an egg",
  prepare: () =>
    hatch((loud = shout(greeting), db = Depends(getDb)) =>
      body(loud + db) + Depends(getPort)
    ),
  refuses: "unhatched",
  logs: ["open db", "body", "rollback db"],
}, {
  name: "through a namespace",
  prepare: () =>
    lib.hatchEggs((db = lib.Egg(getDb), port = lib["Egg"](getPort)) =>
      body([db, port])
    ),
  gives: ["db", 80],
  logs: COMMITTED,
}];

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
  name: "through a namespace",
  prepare: () =>
    lib.hatchEggs((db = lib.Egg(getDb), port = lib["Egg"](getPort)) =>
      body([db, port])
    ),
  gives: ["db", 80],
  logs: COMMITTED,
}];

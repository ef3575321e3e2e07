// Nests, overrides and options, in the table form. defaults.ts has the other.
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import { COMMITTED, getDb, getLock, getPort } from "./providers.ts";

export const cases: Case[] = [{
  name: "a nest opens once for calls that race, and closes last",
  prepare: () => async () => {
    await using nest = new Nest();
    const fn = hatchEggs({ db: nest.share(getDb) }, ({ db }) => db);
    return body(await Promise.all([fn(), fn(), nest.hatch(getDb)]));
  },
  gives: ["db", "db", "db"],
  logs: COMMITTED,
}, {
  name: "a disposed nest refuses",
  prepare: () => async () => {
    const nest = new Nest();
    await nest[Symbol.asyncDispose]();
    return nest.hatch(getDb);
  },
  refuses: "closed",
}, {
  name: "an override lasts until it is disposed",
  prepare() {
    const fn = hatchEggs({ port: getPort }, ({ port }) => port);
    async function overridden() {
      using _ = Egg.override(getPort, function* () {
        yield 8080;
      });
      return await fn();
    }
    return async () => body([await fn(), await overridden(), await fn()]);
  },
  gives: [80, 8080, 80],
}, {
  name: "concurrent eggs open together",
  prepare() {
    const slow = (name: string) => async () => {
      log.push(`start ${name}`);
      await new Promise((resolve) => setTimeout(resolve, 1));
      log.push(`end ${name}`);
      return name;
    };
    const hatch = hatchEggs.with({ concurrent: true });
    return hatch(
      { left: slow("left"), right: slow("right") },
      (all) => body(all),
    );
  },
  gives: { left: "left", right: "right" },
  logs: ["start left", "start right", "end left", "end right", "body"],
}, {
  name: "a cleanup that overruns is left behind",
  prepare() {
    const stuck = () => ({
      [Symbol.asyncDispose]: () => new Promise(() => {}),
    });
    const hatch = hatchEggs.with({ cleanupTimeout: 5 });
    return hatch({ lock: getLock, stuck }, () => body("done"));
  },
  refuses: "timeout",
  logs: ["open lock", "body", "close lock"],
}, {
  name: "a held response keeps its eggs until it is read",
  prepare() {
    const fn = hatchEggs.with({ holdStreams: true })(
      { db: getDb },
      ({ db }) => new Response(db, { status: 201, headers: { etag: "v1" } }),
    );
    return async () => {
      const response = body(await fn());
      const { status, headers } = response;
      return [status, headers.get("etag"), await response.text()];
    };
  },
  gives: [201, "v1", "db"],
  logs: COMMITTED,
}, {
  name: "a held stream rolls back when it is cancelled",
  prepare() {
    const hatch = hatchEggs.with({ holdStreams: true });
    const fn = hatch({ db: getDb }, () => new ReadableStream());
    return async () => body(await fn()).cancel().then(() => "cancelled");
  },
  gives: "cancelled",
  logs: ["open db", "body", "rollback db"],
}, {
  name: "a sync call gives the plain result",
  prepare() {
    const table = { lock: getLock, port: getPort };
    const fn = hatchEggs.sync(table, ({ port }) => body(port));
    return () => [fn()];
  },
  gives: [80],
  logs: ["open lock", "body", "close lock"],
}, {
  name: "a sync call refuses an async provider",
  prepare: () =>
    hatchEggs.sync(
      { lock: getLock, late: async () => await 1 },
      () => body("done"),
    ),
  refuses: "async",
  logs: ["open lock", "close lock"],
}];

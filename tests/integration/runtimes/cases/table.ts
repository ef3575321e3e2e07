// deno-lint-ignore-file require-await
import { hatchEggs, type Provider } from "@egg/egg";
import { body, type Case, log } from "./case.ts";
import { getSocket } from "./lone_generator.ts";
import {
  collect,
  COMMITTED,
  fail,
  getDb,
  getLock,
  getUrl,
  recover,
} from "./providers.ts";

function chain(length: number) {
  let provider: Provider<number> = () => 1;
  while (--length) {
    provider = hatchEggs({ below: provider }, ({ below }): number => below + 1);
  }
  return hatchEggs({ depth: provider }, ({ depth }) => body(depth));
}

export const cases: Case[] = [{
  name: "gives the eggs and the caller's keys",
  prepare() {
    const fn = hatchEggs(
      { db: getDb, url: getUrl },
      async ({ db, url, tenantId }) => body([db, url, tenantId]),
    );
    return () => fn({ tenantId: "acme" });
  },
  gives: ["db", "/acme", "acme"],
  logs: COMMITTED,
}, {
  name: "lets the caller replace an egg",
  prepare() {
    const fn = hatchEggs({ db: getDb }, ({ db }) => body(db));
    return () => fn({ db: "fake" });
  },
  gives: "fake",
}, {
  name: "rolls back and disposes in reverse after a failure",
  prepare() {
    const fn = hatchEggs({ db: getDb, lock: getLock }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open db", "open lock", "body", "close lock", "rollback db"],
}, {
  name: "keeps both errors when a cleanup fails as well",
  prepare() {
    const broken = () => ({
      [Symbol.asyncDispose]: () => Promise.reject("from the cleanup"),
    });
    const fn = hatchEggs({ broken }, fail);
    return () =>
      fn().catch((both) => [both.name, both.error, recover(both.suppressed)]);
  },
  gives: ["SuppressedError", "from the cleanup", "from the body"],
}, {
  name: "holds the eggs while a hatched generator runs",
  prepare() {
    const rows = hatchEggs({ db: getDb }, async function* ({ db }) {
      yield db;
      yield body("last");
    });
    return () => collect(rows());
  },
  gives: ["db", "last"],
  logs: COMMITTED,
}, {
  name: "closes a provider's own `await using`",
  prepare() {
    async function* guarded() {
      await using _lock = getLock();
      yield "guarded";
    }
    const fn = hatchEggs({ guarded }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open lock", "body", "close lock"],
}, {
  name: "resumes a generator that has no try, after a failure",
  prepare() {
    function* file() {
      log.push("open file");
      yield "file";
      log.push("close file");
    }
    const fn = hatchEggs({ file }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open file", "body", "close file"],
}, {
  name: "resumes an async generator that has no try, after a failure",
  prepare() {
    async function* file() {
      log.push("open file");
      yield await "file";
      log.push("close file");
    }
    const fn = hatchEggs({ file }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open file", "body", "close file"],
}, {
  name: "resumes one that is alone in its module",
  prepare() {
    const fn = hatchEggs({ socket: getSocket }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open socket", "body", "close socket"],
}, {
  name: "rolls back a generator that an async function returns",
  prepare() {
    async function db() {
      await "connected";
      return getDb();
    }
    const fn = hatchEggs({ db }, fail);
    return () => fn().catch(recover);
  },
  gives: "from the body",
  logs: ["open db", "body", "rollback db"],
}, {
  name: "constructs a class that takes nothing",
  prepare() {
    class Settings {
      region = "eu";
    }
    return hatchEggs({ all: Settings }, ({ all }) => body(all.region));
  },
  gives: "eu",
}, {
  name: "refuses a name that has no value",
  prepare() {
    const fn = hatchEggs({ db: getDb, url: getUrl }, () => body("done"));
    return () => fn({} as never);
  },
  refuses: "missing",
  logs: ["open db", "rollback db"],
}, {
  name: "hatches a chain of 1,000 providers",
  prepare: () => chain(1000),
  gives: 1000,
}, {
  name: "refuses a deeper chain",
  prepare: () => chain(1001),
  refuses: "depth",
}];

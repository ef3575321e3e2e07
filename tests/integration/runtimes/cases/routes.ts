// How a strict call finds names, and `context`, `before` and `signal`.
import { Egg, hatchEggs } from "@egg/egg";
import { body, type Case } from "./case.ts";
import { outcomeOf, requireAdmin, trace } from "./guards.ts";
import { COMMITTED, getDb, getLock, recover, shout } from "./providers.ts";

type Item = { id: number; skip?: number };

const strict = hatchEggs.with({ strict: true });
const route = hatchEggs.with({ context: (token: string) => ({ token }) });
const getPage = ({ skip = 0 }) => `from ${skip}`;

function abortable() {
  const controller = new AbortController();
  return {
    hatch: hatchEggs.with({ signal: () => controller.signal }),
    leave: () => controller.abort(new RangeError("the client left")),
  };
}

export const cases: Case[] = [{
  name: "a key takes its default beside eggs in positions",
  prepare() {
    const list = strict(({ id }: Item, db = Egg(getDb), page = Egg(getPage)) =>
      body([id, db, page])
    );
    return () => list({ id: 7 });
  },
  gives: [7, "db", "from 0"],
  logs: COMMITTED,
}, {
  name: "a key takes the caller's value beside eggs in positions",
  prepare() {
    const list = strict(({ id }: Item, db = Egg(getDb), page = Egg(getPage)) =>
      body([id, db, page])
    );
    return () => list({ id: 7, skip: 20 });
  },
  gives: [7, "db", "from 20"],
  logs: COMMITTED,
}, {
  name: "a position gives no name",
  prepare() {
    const list = strict((skip: number, page = Egg(getPage)) =>
      body([skip, page])
    );
    return () => list(20);
  },
  gives: [20, "from 0"],
}, {
  name: "a position takes no name",
  prepare() {
    const page = (skip = 0) => `from ${skip}`;
    const list = strict({ page }, ({ page }) => body(page));
    return () => list({ skip: 20 } as never);
  },
  gives: "from 0",
}, {
  name: "a value for a key whose default may be an egg is refused",
  prepare() {
    const order = ({ sort = shout(COMMITTED[1]) }) => sort;
    const list = strict({ order }, ({ order }) => body(order));
    return () => list({ sort: "name" });
  },
  refuses: "invalid",
}, {
  name: "such a key takes the value if an egg follows it",
  prepare() {
    const order = ({ sort = shout(COMMITTED[1]) }, _db = Egg(getDb)) => sort;
    const list = strict({ order }, ({ order }) => body(order));
    return () => list({ sort: "name" });
  },
  gives: "name",
  logs: COMMITTED,
}, {
  // With `keepNames`, as in tsx and wrangler, esbuild wraps it in `__name(…)`.
  name: "a default may be a function",
  prepare() {
    const save = strict(({ onDone = () => {} }: { onDone?: () => unknown }) =>
      body(onDone() ?? "nothing")
    );
    return async () => [await save({}), await save({ onDone: () => "mine" })];
  },
  gives: ["nothing", "mine"],
  logs: ["body", "body"],
}, {
  // Stryker puts it behind calls that choose a mutant and count coverage.
  name: "a default may be a string",
  prepare() {
    const list = strict(({ sort = "name" }, db = Egg(getDb)) =>
      body([sort, db])
    );
    return async () => [await list({}), await list({ sort: "age" })];
  },
  gives: [["name", "db"], ["age", "db"]],
  logs: [...COMMITTED, ...COMMITTED],
}, {
  name: "a concurrent call does not open a provider that was swapped out",
  prepare() {
    let provider: () => unknown;
    const fn = strict.with({ concurrent: true })((value = Egg(provider)) =>
      body(value)
    );
    return async () => {
      provider = getDb;
      const first = await fn();
      provider = () => "fake";
      return [first, await fn()];
    };
  },
  gives: ["db", "fake"],
  logs: [...COMMITTED, "body"],
}, {
  name: "another branch's egg is not a name",
  prepare() {
    const limiter = ({ skip = Egg(() => 100) }) => skip;
    return strict(
      { limiter, page: getPage },
      ({ limiter, page }) => body([limiter, page]),
    );
  },
  gives: [100, "from 0"],
}, {
  name: "two roles are checked twice, on one database",
  prepare() {
    const check = ({ role }: { role: string }, _db = Egg(getDb)) =>
      trace(`check ${role}`, role);
    const editor = ({ role: _ = Egg(() => "editor"), ok = Egg(check) }) => ok;
    const owner = ({ role: _ = Egg(() => "owner"), ok = Egg(check) }) => ok;
    return strict((first = Egg(editor), second = Egg(owner)) =>
      body([first, second])
    );
  },
  gives: ["editor", "owner"],
  logs: ["open db", "check editor", "check owner", "body", "commit db"],
}, {
  name: "a value that an earlier call disposed is refused",
  prepare: () => async () => {
    const lock = getLock();
    const fn = strict({ lock: () => lock }, () => trace("first call", 1));
    await fn();
    return fn();
  },
  refuses: "invalid",
  logs: ["open lock", "first call", "close lock"],
}, {
  name: "`context` names the arguments, and a framework's `next` is dropped",
  prepare() {
    const fn = route((token, admin = Egg(requireAdmin)) =>
      body([token, admin])
    );
    const call = (token: string) =>
      Reflect.apply(fn, undefined, [token, () => {}]);
    return async () => [
      await outcomeOf(() => call("guess")),
      await call("secret"),
    ];
  },
  gives: ["forbidden", ["secret", "ada"]],
}, {
  name: "`context` gives a table its keys",
  prepare() {
    const fn = route(
      { admin: requireAdmin },
      ({ token, admin }) => body([token, admin]),
    );
    return () => fn("secret");
  },
  gives: ["secret", "ada"],
}, {
  name: "`before` opens first and closes last",
  prepare() {
    const admin = route.with({ before: [getLock] }).with({
      before: [requireAdmin],
      concurrent: true,
    });
    const fn = admin((_token, db = Egg(getDb)) => body(db));
    return async () => [await outcomeOf(() => fn("guess")), await fn("secret")];
  },
  gives: ["forbidden", "db"],
  logs: ["open lock", "close lock", "open lock", ...COMMITTED, "close lock"],
}, {
  name: "an abort stops the later eggs and the body",
  prepare: () => () => {
    const { hatch, leave } = abortable();
    const table = { db: getDb, leave: () => leave(), lock: getLock };
    return hatch(table, () => body("done"))().catch(recover);
  },
  gives: "the client left",
  logs: ["open db", "rollback db"],
}, {
  name: "an abort during the body rolls back",
  prepare: () => () => {
    const { hatch, leave } = abortable();
    return hatch((_db = Egg(getDb)) => body(leave()))().catch(recover);
  },
  gives: "the client left",
  logs: ["open db", "body", "rollback db"],
}];

// `checkEggs` has to find the graph while no provider and no body runs. Each of
// these writes to the log, which has to stay empty.
import { checkEggs, Egg, hatchEggs, Nest } from "@egg/egg";
import * as lib from "@egg/egg";
import { body, type Case, UNCHECKED } from "./case.ts";
import { trace } from "./guards.ts";
import { getDb, getLock, shout } from "./providers.ts";

type Item = { id: number };

const strict = hatchEggs.with({ strict: true });
const greeting = String("hi");
// A bundler undoes an import's alias, but not a variable's.
const { Egg: obtain } = { ...lib };

const getApi = ({ tenantId }: { tenantId: string }) => trace("api", tenantId);

class Service {
  api: string;
  constructor(api = Egg(getApi)) {
    this.api = trace("service", api);
  }
}

/** Each of these reaches `getApi`, and so needs a `tenantId`. */
const targets: Record<string, () => object> = {
  "a table": () => hatchEggs({ db: getDb, api: getApi }, (all) => body(all)),
  "`before`": () =>
    strict.with({ before: [getLock, getApi] })({}, () => body("done")),
  "positions": () =>
    strict(({ id }: Item, db = Egg(getDb), api = Egg(getApi)) =>
      body([id, db, api])
    ),
  "keys": () =>
    hatchEggs(({ db = Egg(getDb), api = Egg(getApi) }) => body([db, api])),
  "an async function": () =>
    hatchEggs(async ({ id }: Item, api = Egg(getApi)) => await body([id, api])),
  "an async generator": () =>
    hatchEggs(async function* ({ api = Egg(getApi) }) {
      yield body(api);
    }),
  "a class": () => strict({ service: Service }, (all) => body(all)),
  "an async provider": () =>
    strict(
      { url: async (api = Egg(getApi)) => await trace("url", api) },
      (all) => body(all),
    ),
  "a lazy egg": () =>
    strict(({ api = Egg(getApi, { lazy: true }) }) => body(api)),
  "a function whose last key's default is a plain call": () =>
    hatchEggs(({ api = Egg(getApi), loud = shout(greeting) }) =>
      body([api, loud])
    ),
  "a function whose last position's default is a plain call": () =>
    hatchEggs(({ api = Egg(getApi) }, loud = shout(greeting)) =>
      body([api, loud])
    ),
  "a table whose providers' defaults are plain calls": () =>
    strict({
      api: getApi,
      first: (loud = shout(greeting)) => trace("first", loud),
      second: ({ loud = shout(greeting) }) => trace("second", loud),
    }, (all) => body(all)),
};

/** A check that finds no fault has to say that it could not look. */
function check(target: object) {
  const { warnings } = checkEggs(target);
  return warnings.some(({ code }) => code === "dynamic")
    ? UNCHECKED
    : "no fault";
}

function findMissingKey(target: object) {
  try {
    return check(target);
  } catch (error) {
    if (!/no value for "tenantId"/.test(String(error))) throw error;
  }
  checkEggs(target, { given: ["tenantId"] });
  return "lacks tenantId";
}

export const cases: Case[] = [
  ...Object.keys(targets).map((kind) => ({
    name: `finds the key that is missing below ${kind}`,
    prepare() {
      const target = targets[kind]();
      return () => findMissingKey(target);
    },
    gives: "lacks tenantId",
    logs: [],
  })),
  {
    name: "finds a cycle",
    prepare() {
      const getHen = (egg = Egg(getEgg)): string => trace("hen", egg);
      const getEgg = (hen: string = Egg(getHen)): string => trace("egg", hen);
      return () => check(strict((hen = Egg(getHen)) => body(hen)));
    },
    refuses: "circular",
  },
  {
    name: "warns of a default that only a call could tell from an egg",
    prepare() {
      const aliased = hatchEggs((db = obtain(getDb)) => body(db));
      const plain = hatchEggs((loud = shout(greeting)) => body(loud));
      return () => [check(aliased), check(plain)];
    },
    gives: [UNCHECKED, UNCHECKED],
    logs: [],
  },
  {
    name: "draws a shared provider once, and a nest's apart",
    prepare() {
      const pool = new Nest().share(getLock);
      const user = strict({ db: getDb }, ({ db }) => trace("user", db));
      const fn = strict({ pool, db: getDb, user }, (all) => body(all));
      return () => checkEggs(fn).nodes.map(({ lifetime }) => lifetime).sort();
    },
    gives: ["call", "call", "call", "nest"],
    logs: [],
  },
];

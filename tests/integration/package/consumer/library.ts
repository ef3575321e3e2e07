// A user's library. Its declarations have to name the type of every export.
import {
  Egg,
  type EggGraph,
  hatchEggs,
  type HatchOptions,
  Nest,
  type Provider,
} from "@egg/egg";

export async function* getDb({ url }: { url: string }) {
  yield { url };
}
export const getUrl = (db = Egg(getDb)) => db.url;

export const positional = hatchEggs((url: string, db = Egg(getDb)) =>
  url + db.url
);
export const keyed = hatchEggs(({ db = Egg(getDb) }) => db);
export const table = hatchEggs({ db: getDb }, ({ db }) => db);
export const generator = hatchEggs(async function* (db = Egg(getDb)) {
  yield db;
});
export const sync = hatchEggs.sync((port = Egg(() => 80)) => port);
export const declared = new Egg(getDb, { useCache: false });
export const nest = new Nest();
export const shared = nest.share(getDb);
export const hatch = hatchEggs.with({ concurrent: true });
export const configured = hatch({ shared, declared }, (all) => all);
export const hatchSync = hatchEggs.sync;
export const hatchAgain = hatchEggs;
export const Depends = Egg;
export const replace = () => Egg.override(getUrl, () => "fake");
export const fresh = <P extends Provider>(provider: P) =>
  new Egg(provider, { useCache: false });
export const listed = <T>(value: Provider<T>) =>
  hatchEggs((found = Egg(value)) => [found]);

declare const lender: { lend(use: (id: number) => unknown): unknown };
const getSignal = () => ({
  aborted: false,
  addEventListener() {},
  removeEventListener() {},
});

export const getId = () => Egg.around(lender, "lend");
export const getOne = Egg.value(1);
export const lazyDb = new Egg(getDb, { lazy: true });
export const getLazily = (db = Egg(lazyDb)) => db;
export const strict = hatchEggs.with({ strict: true, before: [getDb] });
export const strictTable = strict({ id: getId }, ({ id }) => id);
export const route = hatchEggs.with({
  context: (url: string) => ({ url }),
  signal: getSignal,
});
export const admin = route.with({ before: [getDb] });
export const routed = admin((url, db = Egg(getDb)) => url + db.url);
export const routedTable = admin({ db: getDb }, (all) => all);
export const syncRoute = hatchEggs.sync.with({ strict: true });
export const tracerOf = (options: HatchOptions) => options.tracer;
export const partsOf = (graph: EggGraph) => ({ ...graph });

export class Service {
  @hatchEggs
  field = async (db = Egg(getDb)) => await db;
}

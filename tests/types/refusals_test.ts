// Each `@ts-expect-error` fails the suite's type check if its line compiles.
// deno-lint-ignore-file require-await
import { Egg, hatchEggs, Nest } from "@egg/egg";

const getDb = async () => ({ query: () => ["row"] });
const getApi = ({ tenantId }: { tenantId: string }) => ({ tenantId });

export function wrongProviders() {
  // @ts-expect-error: called, not passed
  Egg(getDb());
  // @ts-expect-error: no hatch method
  Egg({ open: getDb });
  // @ts-expect-error: unknown option
  Egg(getDb, { cache: false });
  // @ts-expect-error: the value does not fit the annotation
  hatchEggs((db: string = Egg(getDb)) => db);
  // @ts-expect-error: not a provider
  hatchEggs({ db: 1 }, () => {});
  // @ts-expect-error: not a provider
  new Nest().share("db");
}

export function wrongMocks() {
  // @ts-expect-error: by position
  hatchEggs((db = Egg(getDb)) => db)("fake");
  // @ts-expect-error: by key
  hatchEggs(({ db = Egg(getDb) }) => db)({ db: "fake" });
  // @ts-expect-error: in a table
  hatchEggs({ db: getDb }, ({ db }) => db)({ db: "fake" });
  // @ts-expect-error: by override
  Egg.override(getDb, () => "fake");
  // @ts-expect-error: by override with a generator
  Egg.override(getDb, function* () {
    yield "fake";
  });
}

export function wrongContexts() {
  const report = hatchEggs({ db: getDb, api: getApi }, ({ api }) => api);
  // @ts-expect-error: no context
  report();
  // @ts-expect-error: no tenantId
  report({});
  // @ts-expect-error: tenantId is a string
  report({ tenantId: 1 });
  // @ts-expect-error: through a declaration
  hatchEggs({ api: new Egg(getApi) }, () => {})({});
  // @ts-expect-error: not in the table
  hatchEggs({ db: getDb }, ({ cache }) => cache);
  // @ts-expect-error: the function asks for another type
  hatchEggs({ db: getDb }, ({ db }: { db: string }) => db);
  // @ts-expect-error: a provider asks for another type
  hatchEggs({ tenantId: () => 1, api: getApi }, () => {});
  // @ts-expect-error: a required key
  hatchEggs(({ id }: { id: number; db?: unknown }) => id)();
}

export function hiddenPromises() {
  class Service {
    // @ts-expect-error: returns a promise once hatched
    @hatchEggs
    rows(db = Egg(getDb)) {
      return db.query();
    }
    // @ts-expect-error: even when nothing is returned
    @hatchEggs
    touch(_db = Egg(getDb)) {}
    // @ts-expect-error: becomes an async generator
    @hatchEggs
    *list(db = Egg(getDb)) {
      yield db;
    }
    // @ts-expect-error: a field too
    @hatchEggs
    field = (db = Egg(getDb)) => db.query();
    // @ts-expect-error: not sync
    @hatchEggs.sync
    async load() {}
  }
  // @ts-expect-error: the result is a promise
  hatchEggs(() => "text")().length;
  // @ts-expect-error: not sync
  hatchEggs.sync(async () => {});
  // @ts-expect-error: unknown option
  hatchEggs.with({ parallel: true });
  return Service;
}

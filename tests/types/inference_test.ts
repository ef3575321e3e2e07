// These tests do their work when the suite is type-checked.
// deno-lint-ignore-file require-await
import { describe, it } from "@std/testing/bdd";
import { assertType, type IsExact } from "@std/testing/types";
import {
  Egg,
  hatchEggs,
  type Hatcher,
  Nest,
  type Provider,
  type ValueOf,
} from "@egg/egg";

class Db {
  query(): string[] {
    return [];
  }
}
const getPort = () => 80;
const getHost = async () => "localhost";
function* getFlag() {
  yield Boolean(1);
}
async function* getDb(_port = Egg(getPort)) {
  yield new Db();
}
const getApi = ({ tenantId }: { tenantId: string }) => ({ tenantId });

describe("inferred types", () => {
  it("cover every kind of provider", async () => {
    await hatchEggs((
      _port = Egg(getPort),
      _host = Egg(getHost),
      _flag = Egg(getFlag),
      _db = Egg(getDb),
      _instance = Egg(Db),
      _method = Egg({ hatch: getDb }),
      _declared = Egg(new Egg(getDb)),
      _hatched = Egg(hatchEggs(getDb)),
      _promised = Egg(async () => getFlag()),
      _inline = Egg((port = Egg(getPort)) => [port]),
      _literal = Egg(() => 1),
      _maybe = Egg((): Db | undefined => undefined),
    ) => {
      assertType<IsExact<[typeof _port, typeof _literal], [number, number]>>(
        true,
      );
      assertType<IsExact<typeof _host, string>>(true);
      assertType<IsExact<[typeof _flag, typeof _promised], [boolean, boolean]>>(
        true,
      );
      assertType<
        IsExact<[typeof _db, typeof _instance, typeof _method], [Db, Db, Db]>
      >(true);
      assertType<IsExact<[typeof _declared, typeof _hatched], [Db, Db]>>(true);
      assertType<IsExact<typeof _inline, number[]>>(true);
      assertType<IsExact<typeof _maybe, Db | undefined>>(true);
    })();
    assertType<IsExact<ValueOf<typeof getDb>, Db>>(true);
    assertType<IsExact<ValueOf<Provider<Db>>, Db>>(true);
  });

  it("give a hatched function its parameters and a promise", () => {
    const _plain = hatchEggs((
      id: string,
      db = Egg(getDb),
    ) => [id, ...db.query()]);
    assertType<
      IsExact<Parameters<typeof _plain>, [id: string, db?: Db | undefined]>
    >(true);
    assertType<IsExact<ReturnType<typeof _plain>, Promise<string[]>>>(true);
    const _void = hatchEggs(() => {});
    assertType<IsExact<ReturnType<typeof _void>, Promise<void>>>(true);
    const _unknown = hatchEggs((): unknown => 1);
    assertType<IsExact<ReturnType<typeof _unknown>, Promise<unknown>>>(true);
    const _rows = hatchEggs(function* (port = Egg(getPort)) {
      yield port;
    });
    assertType<
      IsExact<ReturnType<typeof _rows>, AsyncGenerator<number, void, unknown>>
    >(true);
    const _sync = hatchEggs.sync((port = Egg(getPort)) => port);
    assertType<IsExact<ReturnType<typeof _sync>, number>>(true);
  });

  it("give a promise even when the function returns any", async () => {
    const parsed = hatchEggs(() => JSON.parse("1"))();
    assertType<typeof parsed extends Promise<unknown> ? true : false>(true);
    await parsed;
  });

  it("keep an async function's type parameters", async () => {
    const _same = await hatchEggs(async <T>(value: T, _db = Egg(getDb)) =>
      value
    )(new Date());
    assertType<IsExact<typeof _same, Date>>(true);
  });

  it("cover keys, and let the object be left out", async () => {
    const hatch: Hatcher = hatchEggs.with({ concurrent: true });
    const _db = await hatch(async ({ db = Egg(getDb) }) => db)();
    assertType<IsExact<typeof _db, Db>>(true);
  });

  it("cover a table's eggs and the keys that its providers need", async () => {
    const getRepo = ({ db }: { db: Db }) => db;
    const byPosition = (db: Db) => db;
    const report = hatchEggs(
      {
        db: getDb,
        api: new Egg(getApi),
        repo: getRepo,
        byPosition,
        size: () => 1,
      },
      ({ db, api, tenantId, size }) =>
        [db, api.tenantId, tenantId, size] as const,
    );
    const _result = await report({ tenantId: "acme", db: new Db(), size: 2 });
    assertType<IsExact<typeof _result, readonly [Db, string, string, number]>>(
      true,
    );
    const _own = await hatchEggs(
      { db: getDb },
      ({ id }: { id: number; db: Db }) => id,
    )({ id: 1 });
    assertType<IsExact<typeof _own, number>>(true);
  });

  it("let a table be given the keys of a deeper provider", async () => {
    const getId = (api = Egg(getApi)) => api.tenantId;
    const _id = await hatchEggs({ id: getId }, ({ id }) => id)({
      tenantId: "acme",
    });
    assertType<IsExact<typeof _id, string>>(true);
    await hatchEggs({ db: getDb }, () => {})();
  });

  it("cover providers written inside a table", async () => {
    const _port = await hatchEggs(
      { port: (port = Egg(getPort)) => port, api: getApi },
      ({ port }) => port,
    )({ tenantId: "acme" });
    assertType<IsExact<typeof _port, number>>(true);
  });

  it("cover a nest's values", async () => {
    await using nest = new Nest();
    const shared = nest.share(getDb);
    const _both = [
      await nest.hatch(getDb),
      await hatchEggs((db = Egg(shared)) => db)(),
    ] as const;
    assertType<IsExact<typeof _both, readonly [Db, Db]>>(true);
  });
});

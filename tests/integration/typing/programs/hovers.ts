// Each export's type has to read as the comment above it does.
import { Egg, hatchEggs } from "@egg/egg";

interface Db {
  query(): string[];
}
interface Api {
  tenantId: string;
}
declare const getConfig: () => { url: string };
declare function openDb(config?: { url: string }): AsyncGenerator<Db>;
declare const getApi: (keys: { tenantId: string }) => Promise<Api>;
const table = { db: openDb, api: getApi };

// (keys: AtLeast<{ tenantId: string; db?: Db | undefined; api?: Api | undefined; }>) => Promise<string[]>
export const report = hatchEggs(table, ({ db }) => db.query());

// (keys?: AtLeast<{ db?: Db | undefined; }> | undefined) => Promise<Db>
export const connect = hatchEggs({ db: openDb }, ({ db }) => db);

// (id: number, db?: Db | undefined) => Promise<number>
export const find = hatchEggs((id: number, db = Egg(openDb)) =>
  id + db.query().length
);

// () => Promise<never>
export const fails = hatchEggs(() => {
  throw new Error("always");
});

// Hatcher<false, false, (tenantId: string) => { tenantId: string; }, unknown>
export const route = hatchEggs.with({
  context: (tenantId: string) => ({ tenantId }),
});

// (tenantId: string) => Promise<Api>
export const routed = route(table, ({ api }) => api);

// Egg<() => Promise<{ url: string; }>, [], true>
export const lazy = new Egg(getConfig, { lazy: true });

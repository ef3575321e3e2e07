// Where the queue and the records live: PostgreSQL, or PGlite in this process.
import { Egg, type Provider } from "@egg/egg";
import { PGlite } from "@electric-sql/pglite";
import { type ConstructorOptions, fromPglite } from "pg-boss";
import { getConnection, nest, type Sql, transact } from "../database.ts";

const connectionString = Deno.env.get("DATABASE_URL");

async function* openPglite() {
  await using db = await PGlite.create();
  yield db;
}

// A PGlite has one connection. The queue gets an instance of its own, or its
// queries would join a job's transaction and be rolled back with it.
export async function getQueueOptions(): Promise<ConstructorOptions> {
  if (connectionString) return { connectionString };
  const db = await nest.hatch(openPglite, { useCache: false });
  return { backend: "pglite", db: fromPglite(db) };
}

export const getDatabase: Provider<Sql> = connectionString
  ? getConnection
  : nest.share(openPglite);

export const getTransaction = (db = Egg(getDatabase)) => transact(db);

// One connection and one transaction for each call.
import { Egg, type Provider } from "@egg/egg";
import { databaseUrl } from "./nest.ts";
import { borrowPglite } from "./pglite.ts";
import { borrowFromPool } from "./postgres.ts";

/** As much of a database client as the recipes use. */
export interface Sql {
  query(
    text: string,
    values?: unknown[],
  ): Promise<{ rows: Record<string, unknown>[] }>;
}

export const getConnection: Provider<Sql> = databaseUrl
  ? borrowFromPool
  : borrowPglite;

function getTransaction(db = Egg(getConnection)) {
  return Egg.around<Sql>(async (use) => {
    await db.query("BEGIN");
    try {
      await use(db);
      // After a failed statement, even a caught one, COMMIT rolls back and
      // reports no error. Any other statement does report it.
      await db.query("SELECT 1");
    } catch (error) {
      await db.query("ROLLBACK");
      throw error;
    }
    await db.query("COMMIT");
  });
}

/** Commits if the call succeeds, and rolls back if it fails. */
export const Transaction = new Egg(getTransaction, { perCall: true });

/** Runs `statements` under a lock, as several processes may start together. */
export async function migrate(db: Sql, statements: string) {
  await db.query(
    `DO $$ BEGIN PERFORM pg_advisory_xact_lock(1); ${statements} END $$`,
  );
}

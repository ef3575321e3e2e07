// The job itself, which knows nothing of the queue.
import { Egg, hatchEggs } from "@egg/egg";
import { readPages } from "../../records_api.ts";
import { migrate } from "../database.ts";
import { getDatabase, getTransaction } from "./storage.ts";

function getApi({ apiUrl, tenantId }: { apiUrl: string; tenantId: string }) {
  return { pages: () => readPages(`${apiUrl}/${tenantId}`) };
}

/** Replaces a tenant's records, so a job that is delivered again does no harm. */
export const syncTenant = hatchEggs(
  { tx: getTransaction, api: getApi },
  async ({ tenantId, tx, api }) => {
    // Two workers may have a job for the same tenant. They take turns.
    await tx.query("SELECT pg_advisory_xact_lock(hashtext($1))", [tenantId]);
    await tx.query("DELETE FROM records WHERE tenant = $1", [tenantId]);
    for await (const names of api.pages()) {
      await tx.query("INSERT INTO records SELECT $1, unnest($2::text[])", [
        tenantId,
        names,
      ]);
    }
  },
);

export const createTables = hatchEggs((db = Egg(getDatabase)) =>
  migrate(db, "CREATE TABLE IF NOT EXISTS records (tenant text, name text);")
);

export const printRecords = hatchEggs(async (db = Egg(getDatabase)) => {
  const { rows } = await db.query("SELECT * FROM records ORDER BY 1, 2");
  for (const { tenant, name } of rows) console.log(`  ${tenant}: ${name}`);
});

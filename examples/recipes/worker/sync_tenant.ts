// The job itself, which knows nothing of the queue.
import { Egg, hatchEggs } from "@egg/egg";
import { readPages, serveRecords } from "../../records_api.ts";
import { getConnection, migrate, Transaction } from "../database.ts";
import { nest } from "../nest.ts";

export interface Job {
  tenantId: string;
}

/** Gives API_URL, or else starts a sample API. */
async function* openApiUrl() {
  const url = Deno.env.get("API_URL");
  if (url) {
    yield url;
  } else {
    await using server = serveRecords();
    yield `http://127.0.0.1:${server.addr.port}`;
  }
}

const getApiUrl = nest.share(openApiUrl);

function getApi({ tenantId }: Job, apiUrl = Egg(getApiUrl)) {
  return { pages: () => readPages(`${apiUrl}/${tenantId}`) };
}

/** Replaces a tenant's records, so a job that is delivered again does no harm. */
export const syncTenant = hatchEggs(
  async ({ tenantId }: Job, tx = Egg(Transaction), api = Egg(getApi)) => {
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

export const createTables = hatchEggs((db = Egg(getConnection)) =>
  migrate(db, "CREATE TABLE IF NOT EXISTS records (tenant text, name text);")
);

export const printRecords = hatchEggs(async (db = Egg(getConnection)) => {
  const { rows } = await db.query("SELECT * FROM records ORDER BY 1, 2");
  for (const { tenant, name } of rows) console.log(`  ${tenant}: ${name}`);
});

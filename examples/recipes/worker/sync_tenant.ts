// The job itself, which knows nothing of the queue.
import { Egg } from "@egg/egg";
import { eq, sql } from "drizzle-orm";
import { pgTable, text } from "drizzle-orm/pg-core";
import { getDb, getTx } from "../../app/database.ts";
import { nest } from "../../app/nest.ts";
import { job } from "../../app/route.ts";
import { readPages, serveRecords } from "../../records_api.ts";

export interface Job {
  tenantId: string;
}

const records = pgTable("records", { tenant: text(), name: text() });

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

/** Replaces a tenant's records, so a job that is delivered again does no harm. */
export const syncTenant = job(async function syncTenant(
  { tenantId: tenant }: Job,
  apiUrl = Egg(getApiUrl),
  tx = Egg(getTx),
) {
  // Two workers may have a job for the same tenant. They take turns.
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext(${tenant}))`);
  await tx.delete(records).where(eq(records.tenant, tenant));
  for await (const names of readPages(apiUrl, tenant)) {
    if (names.length === 0) continue;
    await tx.insert(records).values(names.map((name) => ({ tenant, name })));
  }
});

/** In your own app, put the table in its schema and migrations instead. */
export const createTables = job(async (tx = Egg(getTx)) => {
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext('migrations'))`);
  await tx.execute(
    sql`create table if not exists records (tenant text, name text)`,
  );
});

export const printRecords = job(async (db = Egg(getDb)) => {
  const rows = await db.select().from(records)
    .orderBy(records.tenant, records.name);
  for (const { tenant, name } of rows) console.log(`  ${tenant}: ${name}`);
});

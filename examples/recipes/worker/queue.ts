import { Egg } from "@egg/egg";
import { PGlite } from "@electric-sql/pglite";
import { type ConstructorOptions, fromPglite, PgBoss } from "pg-boss";

export const QUEUE = "sync-tenant";

// The queue gets a PGlite of its own, or its queries would join a job's
// transaction and be rolled back with it.
async function* openStorage(
  { databaseUrl = "" }: { databaseUrl?: string },
): AsyncGenerator<ConstructorOptions> {
  if (databaseUrl) {
    yield { connectionString: databaseUrl };
  } else {
    await using db = await PGlite.create();
    yield { backend: "pglite", db: fromPglite(db) };
  }
}

export async function* openQueue(storage = Egg(openStorage)) {
  // A dead worker's job is retried once a supervisor misses its heartbeat.
  const boss = new PgBoss({
    ...storage,
    superviseIntervalSeconds: 2,
    monitorIntervalSeconds: 2,
  });
  // pg's errors can carry the whole client.
  boss.on("error", ({ message }) => console.error(`Queue: ${message}`));
  try {
    await boss.start();
    await boss.createQueue(QUEUE, { retryLimit: 2, heartbeatSeconds: 10 });
    yield boss;
  } finally {
    await boss.stop();
  }
}

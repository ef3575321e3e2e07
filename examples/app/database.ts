// One database for the process, and one transaction for each request that asks.
import { Egg } from "@egg/egg";
import { sql } from "drizzle-orm";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import { openPglite, openPostgres } from "./drivers.ts";
import { nest } from "./nest.ts";

/** The database, or a transaction on it. */
export type Db = PgDatabase<PgQueryResultHKT>;

export async function* openDb(
  { databaseUrl = "" }: { databaseUrl?: string },
): AsyncGenerator<Db> {
  yield* databaseUrl ? openPostgres(databaseUrl) : openPglite();
}

export const getDb = nest.share(openDb);

type Task = () => Promise<void>;

/** Takes tasks that run after the commit, and never after a rollback. */
export function getAfterCommit() {
  const tasks: Task[] = [];
  return Egg.around<(task: Task) => void>(async (use) => {
    await use((task) => tasks.push(task));
    for (const task of tasks) {
      try {
        await task();
      } catch (error) {
        // The work is saved. A 500 would invite the client to send it again.
        console.error("A task failed after its commit:", error);
      }
    }
  });
}

// An egg closes after those that depend on it. So the tasks follow the commit,
// in whichever order a route lists the two.
function getTransaction(db = Egg(getDb), _tasks = Egg(getAfterCommit)) {
  return Egg.around<Db>((use) =>
    db.transaction(async (tx) => {
      await use(tx);
      // After a failed statement, even a caught one, COMMIT rolls back and
      // reports no error. Any other statement does report it.
      await tx.execute(sql`select 1`);
    })
  );
}

/** Commits before the response is sent, or rolls back if the request fails. */
export const Transaction = new Egg(getTransaction, { perCall: true });

// PostgreSQL and PGlite behind one interface, migrated, and closed with the nest.
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import { Mutex } from "async-mutex";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import { migrate as migratePostgres } from "drizzle-orm/node-postgres/migrator";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import { drizzle as onPglite } from "drizzle-orm/pglite";
import { migrate as migratePglite } from "drizzle-orm/pglite/migrator";
import { Pool, type PoolClient } from "pg";

/** Drizzle without its own `transaction`, which knows nothing of `getTx`. */
export type Db = Omit<PgDatabase<PgQueryResultHKT>, "transaction">;

/** As much of a connection as Drizzle uses. */
export interface Connection {
  query(statement: unknown, ...rest: unknown[]): Promise<unknown>;
}

export interface Driver {
  /** Lends a connection that nobody else uses until `work` has ended. */
  borrow<T>(work: (connection: Connection) => Promise<T>): Promise<T>;
  drizzle(connection: Connection): Db;
}

const migrationsFolder = fileURLToPath(new URL("migrations", import.meta.url));

/** PostgreSQL in this process's memory. Callers take turns on its one connection. */
export async function* openPglite(): AsyncGenerator<Driver> {
  await using pglite = await PGlite.create();
  await migratePglite(onPglite(pglite), { migrationsFolder });
  const turns = new Mutex();
  yield {
    borrow: (work) => turns.runExclusive(() => work(pglite)),
    drizzle: (connection) => onPglite({ client: connection as PGlite }),
  };
}

export async function* openPostgres(
  connectionString: string,
  max: number,
): AsyncGenerator<Driver> {
  const pool = new Pool({ connectionString, max });
  // Without listeners, a lost connection would end the process. One that is in
  // use needs no report here: its next query fails. Only the message is logged,
  // because the error carries the client, and so its settings and keys.
  pool.on("error", ({ message }) => {
    console.error(`Lost an idle connection: ${message}`);
  });
  pool.on("connect", (connection) => connection.on("error", () => {}));
  try {
    await migrate(pool);
    yield {
      async borrow(work) {
        const connection = await pool.connect();
        try {
          return await work(connection);
        } finally {
          const shouldDestroy = !isIdle(connection);
          connection.release(shouldDestroy);
        }
      },
      drizzle: (connection) => onPostgres({ client: connection as PoolClient }),
    };
  } finally {
    await pool.end();
  }
}

/** Instances that start together take turns. The lock ends with its connection. */
async function migrate(pool: Pool) {
  const connection = await pool.connect();
  try {
    await connection.query("SELECT pg_advisory_lock(hashtext('migrations'))");
    await migratePostgres(onPostgres(connection), { migrationsFolder });
  } finally {
    connection.release(true);
  }
}

// After a `query_timeout` the ROLLBACK may never have been sent. The pool would
// lend such a connection as it is, for the next request to commit.
function isIdle(connection: PoolClient & { readyForQuery?: boolean }) {
  return connection.readyForQuery && connection.getTransactionStatus() === "I";
}

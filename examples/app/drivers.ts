// Drizzle on PostgreSQL or on PGlite, migrated, and closed with the nest.
import { fileURLToPath } from "node:url";
import { PGlite } from "@electric-sql/pglite";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import { migrate as migratePostgres } from "drizzle-orm/node-postgres/migrator";
import { drizzle as onPglite } from "drizzle-orm/pglite";
import { migrate as migratePglite } from "drizzle-orm/pglite/migrator";
import { Pool, type PoolClient } from "pg";

const migrationsFolder = fileURLToPath(new URL("migrations", import.meta.url));

export async function* openPglite() {
  const pglite = await PGlite.create();
  try {
    const db = onPglite(pglite);
    await migratePglite(db, { migrationsFolder });
    yield db;
  } finally {
    await pglite.close();
  }
}

export async function* openPostgres(connectionString: string) {
  const pool = new Pool({ connectionString });
  // Without listeners, a lost connection would end the process. One that is in
  // use needs no report here: its next query fails. Only the message is logged,
  // because the error carries the client, and so its settings and keys.
  pool.on("error", ({ message }) => {
    console.error(`Lost an idle connection: ${message}`);
  });
  pool.on("connect", (connection) => connection.on("error", () => {}));
  try {
    const db = drizzleOnPool(pool);
    await migratePostgres(db, { migrationsFolder });
    yield db;
  } finally {
    await pool.end();
  }
}

/**
 * Left to itself, Drizzle never gives back a connection whose BEGIN failed, and
 * gives back one whose ROLLBACK timed out, for the next request to commit.
 */
function drizzleOnPool(pool: Pool) {
  const db = onPostgres(pool);
  db.transaction = async (work, options) => {
    const connection = await pool.connect();
    try {
      return await onPostgres(connection).transaction(work, options);
    } finally {
      const shouldDestroy = !isIdle(connection);
      connection.release(shouldDestroy);
    }
  };
  return db;
}

function isIdle(connection: PoolClient & { readyForQuery?: boolean }) {
  return connection.readyForQuery && connection.getTransactionStatus() === "I";
}

// One pool for the process, one connection and one transaction for each call.
import { Egg, Nest } from "@egg/egg";
import { Pool, type PoolClient } from "pg";

/** As much of a database client as the recipes use, so that it is easy to mock. */
export interface Sql {
  query(
    text: string,
    values?: unknown[],
  ): Promise<{ rows: Record<string, unknown>[] }>;
}

/** Holds what outlives a call. The program's entry point disposes of it. */
export const nest = new Nest();

export async function* openPool() {
  const connectionString = Deno.env.get("DATABASE_URL");
  if (!connectionString) {
    throw new Error("Set DATABASE_URL to a PostgreSQL URL");
  }
  const pool = new Pool({ connectionString });
  // Without listeners, a lost connection would end the process. One that is in
  // use needs no report here: its next query fails. Only the message is logged,
  // because the error carries the client, and so its settings and keys.
  pool.on("error", ({ message }) => {
    console.error(`Lost an idle connection: ${message}`);
  });
  pool.on("connect", (client) => client.on("error", () => {}));
  yield pool;
  await pool.end();
  console.log("Pool closed");
}

const getPool = nest.share(openPool);

export async function* getConnection(pool = Egg(getPool)): AsyncGenerator<Sql> {
  const connection = await pool.connect();
  try {
    yield connection;
  } finally {
    const shouldDestroy = !isIdle(connection);
    connection.release(shouldDestroy);
  }
}

// After a `query_timeout` the server is still at work, and the ROLLBACK may
// never have been sent. The pool would lend such a connection as it is.
function isIdle(connection: PoolClient & { readyForQuery?: boolean }) {
  return connection.readyForQuery && connection.getTransactionStatus() === "I";
}

/** Commits if the call succeeds, and rolls back if it fails. */
export async function* transact(db: Sql) {
  await db.query("BEGIN");
  try {
    yield db;
    // After a failed statement, even a caught one, COMMIT rolls back and reports
    // no error. Any other statement does report it.
    await db.query("SELECT 1");
  } catch (error) {
    await db.query("ROLLBACK");
    throw error;
  }
  await db.query("COMMIT");
}

export const getTransaction = (db = Egg(getConnection)) => transact(db);

/** Runs `statements` under a lock, as several processes may start together. */
export async function migrate(db: Sql, statements: string) {
  await db.query(
    `DO $$ BEGIN PERFORM pg_advisory_xact_lock(1); ${statements} END $$`,
  );
}

// One pool for the process, and one of its connections for each call.
import { Egg } from "@egg/egg";
import { Pool, type PoolClient } from "pg";
import { nest } from "./nest.ts";

export async function* openPool({ databaseUrl }: { databaseUrl: string }) {
  const pool = new Pool({ connectionString: databaseUrl });
  // Without listeners, a lost connection would end the process. One that is in
  // use needs no report here: its next query fails. Only the message is logged,
  // because the error carries the client, and so its settings and keys.
  pool.on("error", ({ message }) => {
    console.error(`Lost an idle connection: ${message}`);
  });
  pool.on("connect", (connection) => connection.on("error", () => {}));
  yield pool;
  await pool.end();
  console.log("Pool closed");
}

const getPool = nest.share(openPool);

export async function* borrowFromPool(pool = Egg(getPool)) {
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

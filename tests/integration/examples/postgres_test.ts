// What goes wrong between a pool and PostgreSQL, for the recipes' transaction on
// pg and the app's on Drizzle.
import { format } from "node:util";
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { Egg, hatchEggs } from "@egg/egg";
import { eventually } from "./support/eventually.ts";
import { type Postgres, startPostgres } from "./support/postgres.ts";

type Query = (text: string) => PromiseLike<unknown>;
type Transact = (
  work: (query: Query) => PromiseLike<unknown>,
) => Promise<unknown>;

// The examples read DATABASE_URL as they load.
const SUBJECTS = {
  async "the recipes' transaction"() {
    const { nest } = await import("../../../examples/recipes/nest.ts");
    const { Transaction } = await import(
      "../../../examples/recipes/database.ts"
    );
    const transact: Transact = (work) =>
      hatchEggs((tx = Egg(Transaction)) => work((text) => tx.query(text)))();
    return { nest, transact };
  },
  async "the app's transaction"() {
    const { nest } = await import("../../../examples/app/nest.ts");
    const { Transaction } = await import("../../../examples/app/database.ts");
    const transact: Transact = (work) =>
      hatchEggs((tx = Egg(Transaction)) => work((text) => tx.execute(text)))();
    return { nest, transact };
  },
};

const POOL = "pg_stat_activity WHERE application_name = 'pool'";

/** Everything that an error says, with its causes. */
function describe(error: unknown): string {
  if (!(error instanceof Error)) return "";
  const inner = error instanceof SuppressedError
    ? [error.error, error.suppressed]
    : [error.cause];
  return [error.message, ...inner.map(describe)].join("\n");
}

type Check = (db: Postgres, transact: Transact) => Promise<void>;

const CHECKS: Record<string, Check> = {
  async "lends no connection whose ROLLBACK timed out"(db, transact) {
    {
      await using _lock = await db.lock("locked");
      const error = await assertRejects(() =>
        transact(async (query) => {
          await query("INSERT INTO words VALUES ('failed')");
          await query("TABLE locked");
        })
      );
      assertStringIncludes(describe(error), "Query read timeout");
    }
    await transact((query) => query("INSERT INTO words VALUES ('later')"));
    assertEquals(await db.query("TABLE words"), ["later"]);
    await db.transactionsEnd();
  },

  async "neither keeps nor lends a connection whose BEGIN timed out"(
    db,
    transact,
  ) {
    await transact((query) => query("SELECT 1"));
    const [pid] = await db.query(`SELECT pid FROM ${POOL}`);
    Deno.kill(Number(pid), "SIGSTOP");
    try {
      await assertRejects(() => transact((query) => query("SELECT 1")));
    } finally {
      Deno.kill(Number(pid), "SIGCONT");
    }
    await eventually(async () => assertEquals(await db.count(POOL), 0), 5_000);
  },

  async "fails a call that caught a statement's error"(db, transact) {
    const error = await assertRejects(() =>
      transact(async (query) => {
        const insert = () => query("INSERT INTO words VALUES ('twice')");
        await insert();
        await assertRejects(insert);
      })
    );
    assertStringIncludes(describe(error), "transaction is aborted");
    assertEquals(await db.count("words WHERE word = 'twice'"), 0);
  },

  async "uses a connection again after a plain rollback"(db, transact) {
    await transact((query) => query("SELECT 1"));
    const before = await db.query(`SELECT pid FROM ${POOL}`);
    await assertRejects(() => transact(() => Promise.reject(new Error("No"))));
    await transact((query) => query("SELECT 1"));
    assertEquals(await db.query(`SELECT pid FROM ${POOL}`), before);
  },

  async "logs a lost connection without its client"(db, transact) {
    await transact((query) => query("SELECT 1"));
    const { error } = console;
    let logged = "";
    console.error = (...values) => logged += format(...values);
    try {
      await db.query(`SELECT pg_terminate_backend(pid) FROM ${POOL}`);
      await eventually(
        () => assertStringIncludes(logged, "terminating"),
        30_000,
      );
    } finally {
      console.error = error;
    }
    assertEquals(
      logged,
      "Lost an idle connection: terminating connection due to administrator command",
    );
  },
};

for (const [name, load] of Object.entries(SUBJECTS)) {
  Deno.test(name, async (t) => {
    await using db = await startPostgres();
    await db.query("CREATE TABLE words (word text PRIMARY KEY)");
    await db.query("CREATE TABLE locked ()");
    const settings = "application_name=pool&query_timeout=2000";
    Deno.env.set("DATABASE_URL", `${db.url}?${settings}`);
    const { nest, transact } = await load();
    Deno.env.delete("DATABASE_URL");
    await using _nest = nest;
    for (const [behaviour, check] of Object.entries(CHECKS)) {
      await t.step(behaviour, () => check(db, transact));
    }
  });
}

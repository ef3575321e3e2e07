// `Egg.around` on the transactions of real libraries. No egg here is annotated.
import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { assertType, type IsExact } from "@std/testing/types";
import { Egg, EggHatchingError, hatchEggs, Nest } from "@egg/egg";
import Sqlite from "better-sqlite3";
import { drizzle as onSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle } from "drizzle-orm/node-postgres";
import { pgTable, text } from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import knex, { type Knex } from "knex";
import { Kysely, PostgresDialect, type Transaction } from "kysely";
import { Pool } from "pg";
import {
  OPEN_TRANSACTIONS,
  REFUSAL,
  startPostgres,
} from "./support/postgres.ts";

interface Word {
  word: string;
}

interface Job extends Word {
  /** Runs after the insert, inside the transaction. */
  next?: () => unknown;
}

/** What a library's `transaction` method lends to its callback. */
type Lent<Db extends { transaction(work: never): unknown }> = Parameters<
  Parameters<Db["transaction"]>[0]
>[0];

// Each gives a job that saves a word. A pool of one shows a leak as a timeout.
const LIBRARIES = {
  Drizzle(nest: Nest, connectionString: string) {
    const words = pgTable("words", { word: text().notNull() });
    const getDb = nest.share(async function* () {
      const pool = new Pool({ connectionString, ...ONE_CONNECTION });
      yield drizzle(pool, { schema: { words } });
      await pool.end();
    });
    const getTx = (db = Egg(getDb)) => Egg.around(db, "transaction");

    return hatchEggs(
      async ({ word, next }: Job, tx = Egg(getTx), db = Egg(getDb)) => {
        assertType<IsExact<typeof tx, Lent<typeof db>>>(true);
        await tx.insert(words).values({ word });
        await next?.();
        const rows = await tx.query.words.findMany();
        assertType<IsExact<typeof rows, Word[]>>(true);
        return rows;
      },
    );
  },

  Kysely(nest: Nest, connectionString: string) {
    const getDb = nest.share(async function* () {
      const pool = new Pool({ connectionString, ...ONE_CONNECTION });
      const db = new Kysely<{ words: Word }>({
        dialect: new PostgresDialect({ pool }),
      });
      yield db;
      await db.destroy();
    });
    const getTx = (db = Egg(getDb)) => Egg.around(db.transaction(), "execute");

    return hatchEggs(async ({ word, next }: Job, tx = Egg(getTx)) => {
      assertType<IsExact<typeof tx, Transaction<{ words: Word }>>>(true);
      await tx.insertInto("words").values({ word }).execute();
      await next?.();
      return await tx.selectFrom("words").selectAll().execute();
    });
  },

  knex(nest: Nest, connection: string) {
    const getDb = nest.share(async function* () {
      const db = knex({
        client: "pg",
        connection,
        pool: { min: 0, max: 1 },
        acquireConnectionTimeout: 30_000,
      });
      yield db;
      await db.destroy();
    });
    const getTx = (db = Egg(getDb)) => Egg.around(db, "transaction");

    return hatchEggs(async ({ word, next }: Job, tx = Egg(getTx)) => {
      assertType<IsExact<typeof tx, Knex.Transaction>>(true);
      await tx<Word>("words").insert({ word });
      await next?.();
      return await tx<Word>("words").select("word");
    });
  },
};

const ONE_CONNECTION = { max: 1, connectionTimeoutMillis: 30_000 };

Deno.test("Egg.around on PostgreSQL", async (t) => {
  await using db = await startPostgres();
  await db.query("CREATE TABLE words (word text NOT NULL)");
  await db.refuseCommits("words", "NEW.word = 'doomed'");

  async function assertSaved(...words: string[]) {
    assertEquals(await db.count(OPEN_TRANSACTIONS), 0);
    assertEquals(await db.query("TABLE words ORDER BY 1"), words);
  }

  for (const [name, makeJob] of Object.entries(LIBRARIES)) {
    await db.query("TRUNCATE words");
    await using nest = new Nest();
    const save = makeJob(nest, db.url);

    await t.step(
      `${name} commits after the body, and gives its result`,
      async () => {
        const next = async () => assertEquals(await db.count("words"), 0);
        assertEquals(await save({ word: "kept", next }), [{ word: "kept" }]);
        await assertSaved("kept");
      },
    );

    await t.step(
      `${name} rolls back, and the body's error arrives as it is`,
      async () => {
        const failure = new Error("No");
        const call = () =>
          save({ word: "lost", next: () => Promise.reject(failure) });
        assertStrictEquals(await assertRejects(call), failure);
        await assertSaved("kept");
      },
    );

    await t.step(
      `${name} rolls back when the body throws undefined`,
      async () => {
        const call = save({
          word: "lost",
          next: () => Promise.reject(undefined),
        });
        const [outcome] = await Promise.allSettled([call]);
        assertEquals(outcome.status, "rejected");
        await assertSaved("kept");
      },
    );

    await t.step(`${name} fails the call when its commit fails`, async () => {
      const error = await assertRejects(() => save({ word: "doomed" }));
      assertStringIncludes(Deno.inspect(error), REFUSAL);
      await assertSaved("kept");
    });

    await t.step(
      `${name} gives each of several calls a transaction`,
      async () => {
        await Promise.allSettled(
          ["a", "doomed", "b"].map((word) => save({ word })),
        );
        await assertSaved("a", "b", "kept");
      },
    );
  }

  await t.step("knex's commit() in a body is named as the cause", async () => {
    await db.query("TRUNCATE words");
    const client = knex({ client: "pg", connection: db.url });
    const getTx = () => Egg.around(client, "transaction");
    const save = hatchEggs(async (trx = Egg(getTx)) => {
      await trx("words").insert({ word: "early" });
      await trx.commit();
      // A body that ends here is done before knex is, and succeeds.
      await client.raw("SELECT 1");
    });
    const { code, message } = await assertRejects(
      () => save().finally(() => client.destroy()),
      EggHatchingError,
      "do not call commit() or rollback()",
    );
    assertEquals(code, "invalid");
    assert(!message.includes("hatchEggs.sync"), message);
    await assertSaved("early");
  });

  await t.step("later arguments reach the library", async () => {
    const pool = new Pool({ connectionString: db.url });
    const getTx = () =>
      Egg.around(drizzle(pool), "transaction", {
        isolationLevel: "serializable",
      });
    const { rows } = await hatchEggs(async (tx = Egg(getTx)) =>
      await tx.execute("SHOW transaction_isolation")
    )().finally(() => pool.end());
    assertEquals(rows, [{ transaction_isolation: "serializable" }]);
  });
});

Deno.test("Egg.around in a sync call, on SQLite", async (t) => {
  using stack = new DisposableStack();
  const client = stack.adopt(new Sqlite(":memory:"), (db) => void db.close());
  // A word that is not allowed passes its INSERT, and fails the COMMIT.
  client.exec(`
    PRAGMA foreign_keys = ON;
    CREATE TABLE allowed (word text PRIMARY KEY);
    INSERT INTO allowed VALUES ('kept'), ('lost');
    CREATE TABLE words (word text REFERENCES allowed DEFERRABLE INITIALLY DEFERRED)`);
  const words = sqlite.sqliteTable("words", { word: sqlite.text().notNull() });
  const getDb = Egg.value(onSqlite(client));
  const getTx = (db = Egg(getDb)) => Egg.around(db, "transaction");

  const save = hatchEggs.sync(
    ({ word, next }: Job, tx = Egg(getTx), db = Egg(getDb)) => {
      assertType<IsExact<typeof tx, Lent<typeof db>>>(true);
      assert(client.inTransaction);
      tx.insert(words).values({ word }).run();
      next?.();
      return tx.select().from(words).all();
    },
  );

  function assertOnlyTheFirstIsSaved() {
    assertEquals(client.inTransaction, false);
    assertEquals(client.prepare("SELECT word FROM words").pluck().all(), [
      "kept",
    ]);
  }

  await t.step("commits, and gives the plain result", () => {
    const rows = save({ word: "kept" });
    assertType<IsExact<typeof rows, Word[]>>(true);
    assertEquals(rows, [{ word: "kept" }]);
    assertOnlyTheFirstIsSaved();
  });

  await t.step("rolls back, and the body's error arrives as it is", () => {
    const failure = new Error("No");
    const next = () => {
      throw failure;
    };
    assertStrictEquals(
      assertThrows(() => save({ word: "lost", next })),
      failure,
    );
    assertOnlyTheFirstIsSaved();
  });

  await t.step("fails the call when its commit fails", () => {
    assertThrows(() => save({ word: "doomed" }), Error, "FOREIGN KEY");
    assertOnlyTheFirstIsSaved();
  });

  await t.step("rolls back a body that turns out to be async", () => {
    const saveLater = hatchEggs.sync((tx = Egg(getTx)): unknown => {
      tx.insert(words).values({ word: "lost" }).run();
      return Promise.resolve();
    });
    assertEquals(assertThrows(saveLater, EggHatchingError).code, "async");
    assertOnlyTheFirstIsSaved();
  });

  // Drizzle runs a query when its `then` is called.
  await t.step("refuses a query without running it", async () => {
    const getPurge = (db = Egg(getDb)) => db.delete(words);
    const purge = hatchEggs.sync((_purge: unknown = Egg(getPurge)) => {});
    assertEquals(assertThrows(purge, EggHatchingError).code, "async");
    // A promise that follows a thenable calls its `then` later.
    await new Promise((resolve) => setTimeout(resolve));
    assertOnlyTheFirstIsSaved();
  });

  await t.step(
    "fails an async call, which such a library cannot wait for",
    async () => {
      const saveLater = hatchEggs(async (tx = Egg(getTx)) => {
        await tx.insert(words).values({ word: "lost" });
      });
      await assertRejects(saveLater);
      assertEquals(client.inTransaction, false);
    },
  );
});

// What goes wrong between a pool and PostgreSQL.
import { format } from "node:util";
import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { Egg, hatchEggs } from "@egg/egg";
import {
  getTransaction,
  nest,
  type Sql,
} from "../../examples/recipes/database.ts";
import { eventually } from "./support/eventually.ts";
import { OPEN_TRANSACTIONS, startPostgres } from "./support/postgres.ts";

type Work = (tx: Sql) => Promise<unknown>;
const transact = hatchEggs((work: Work, tx = Egg(getTransaction)) => work(tx));

Deno.test("the PostgreSQL recipe", async (t) => {
  await using db = await startPostgres();
  await using _nest = nest;
  Deno.env.set("DATABASE_URL", `${db.url}?query_timeout=1000`);
  await db.query("CREATE TABLE words (word text PRIMARY KEY)");

  await t.step("lends no connection whose ROLLBACK timed out", async () => {
    await assertRejects(() =>
      transact(async (tx) => {
        await tx.query("INSERT INTO words VALUES ('failed')");
        await tx.query("SELECT pg_sleep(3)");
      })
    );
    await eventually(async () =>
      assertEquals(
        await db.count(`${OPEN_TRANSACTIONS} AND state = 'active'`),
        0,
      )
    );
    await transact((tx) => tx.query("INSERT INTO words VALUES ('later')"));
    assertEquals(await db.query("TABLE words"), ["later"]);
  });

  await t.step("fails a call that caught a statement's error", async () => {
    const call = () =>
      transact(async (tx) => {
        const insert = () => tx.query("INSERT INTO words VALUES ('twice')");
        await insert();
        await assertRejects(insert, Error, "duplicate key");
      });
    await assertRejects(call, Error, "transaction is aborted");
  });

  await t.step("logs a lost connection in one line", async () => {
    await transact((tx) => tx.query("SELECT 1"));
    const { error } = console;
    let logged = "";
    console.error = (...values) => logged += format(...values);
    try {
      await db.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`);
      await eventually(() => assertStringIncludes(logged, "terminating"));
    } finally {
      console.error = error;
    }
    assertEquals(logged.split("\n").length, 1);
  });
});

// The app's transaction on PostgreSQL: what goes wrong with a pool, and calls
// inside calls.
import { format } from "node:util";
import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { Egg, hatchEggs } from "@egg/egg";
import type { Tx } from "../../../examples/app/database.ts";
import type { Db } from "../../../examples/app/drivers.ts";
import type { Notes } from "../../../examples/app/notes.ts";
import { addUsers } from "./support/notes_server.ts";
import { eventually } from "./support/eventually.ts";
import { type Postgres, startPostgres } from "./support/postgres.ts";

// The app reads its settings as it loads, so it is imported once they are set.
async function loadApp(url: string) {
  const settings = "application_name=pool&query_timeout=2000";
  Deno.env.set("DATABASE_URL", `${url}?${settings}`);
  Deno.env.set("POOL_SIZE", "4");
  const { nest } = await import("../../../examples/app/nest.ts");
  const { getDb, getTx } = await import("../../../examples/app/database.ts");
  const { Notes } = await import("../../../examples/app/notes.ts");
  for (const name of ["DATABASE_URL", "POOL_SIZE"]) Deno.env.delete(name);

  const job = hatchEggs.with({ strict: true });
  // `db` and `notes` come first, so they cannot rely on the order of the eggs.
  const transact = job(async (
    work: (query: Query, eggs: Eggs) => unknown,
    db = Egg(getDb),
    notes = Egg(Notes),
    tx = Egg(getTx),
  ) => await work(async (text) => await tx.execute(text), { db, notes, tx }));
  return { nest, transact };
}

type Query = (text: string) => Promise<unknown>;
type Eggs = { db: Db; notes: Notes; tx: Tx };
type Transact = Awaited<ReturnType<typeof loadApp>>["transact"];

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

const save = (word: string) => `INSERT INTO words VALUES ('${word}')`;
const saved = (db: Postgres) => db.query("TABLE words ORDER BY 1");

class Failure extends Error {}

/** Runs `work` in a call that then fails. */
function fail(transact: Transact, work: Parameters<Transact>[0]) {
  return assertRejects(() =>
    transact(async (...args) => {
      await work(...args);
      throw new Failure();
    }), Failure);
}

const NESTING: Record<string, Check> = {
  async "rolls an inner call back with the outer one"(db, transact) {
    await fail(transact, () => transact((query) => query(save("inner"))));
    assertEquals(await saved(db), []);
  },

  async "waits for inner calls that are under way, and rolls them back"(
    db,
    transact,
  ) {
    let inner: Promise<unknown>[] = [];
    await fail(transact, async () => {
      const hasBegun = Promise.withResolvers<void>();
      inner = ["first", "second"].map((word) =>
        transact(async (query) => {
          hasBegun.resolve();
          await query("SELECT pg_sleep(0.05)");
          await query(save(word));
        })
      );
      await hasBegun.promise;
    });
    await Promise.all(inner);
    assertEquals(await saved(db), []);
  },

  async "commits nothing if a savepoint's rollback timed out"(db, transact) {
    const error = await assertRejects(() =>
      transact(async () => {
        await using _lock = await db.lock("locked");
        await assertRejects(() =>
          transact(async (query) => {
            await query(save("failed"));
            await query("TABLE locked");
          })
        );
      })
    );
    assertStringIncludes(describe(error), "This transaction has ended");
    assertEquals(await saved(db), []);
  },

  async "goes on after an inner call fails, at any depth"(db, transact) {
    await transact(async (query) => {
      await query(save("outer"));
      await fail(transact, async (query) => {
        await query(save("lost"));
        await transact((query) => query(save("lost too")));
        await fail(transact, (query) => query(save("lost three")));
      });
      await assertRejects(() => transact((query) => query(save("outer"))));
      await transact((query) => query(save("inner")));
    });
    assertEquals(await saved(db), ["inner", "outer"]);
  },

  async "does not hang a pool of four with four calls at once"(db, transact) {
    const words = ["a", "b", "c", "d"];
    const allBegun = Promise.withResolvers<void>();
    let begun = 0;
    await Promise.all(words.map((word) =>
      transact(async () => {
        if (++begun === words.length) allBegun.resolve();
        await allBegun.promise;
        await transact((_, { db }) => db.execute(save(word)));
      })
    ));
    assertEquals(await saved(db), words);
    assertEquals(await db.count(POOL), 4);
  },

  async "keeps apart the work of inner calls that run together"(db, transact) {
    await transact(async (query) => {
      const isInside = Promise.withResolvers<void>();
      await Promise.all([
        fail(transact, async (query) => {
          await query(save("lost"));
          isInside.resolve();
          await query("SELECT pg_sleep(0.1)");
        }),
        transact((query) => query(save("inner"))),
        isInside.promise.then(() => query(save("outer"))),
      ]);
    });
    assertEquals(await saved(db), ["inner", "outer"]);
  },

  async "lets an inner call use the outer call's eggs"(db, transact) {
    await transact(async (outer) => {
      await fail(transact, () => outer(save("lost")));
      await transact(() => transact(() => outer(save("kept"))));
    });
    assertEquals(await saved(db), ["kept"]);
  },

  async "gives a service, and getDb, the call's transaction"(db, transact) {
    await db.query(addUsers(["author"]));
    const author = { id: 1, tenantId: 1, email: "", role: "admin" } as const;
    await fail(transact, async (query, { notes, db }) => {
      const { id } = await notes.add(author, { text: "old", isPublic: false });
      await query("UPDATE notes SET text = 'new'");
      assertEquals((await notes.find(id))?.text, "new");
      await db.execute(save("lost"));
    });
    assertEquals([await db.count("notes"), await saved(db)], [0, []]);
  },

  async "runs tasks after the outermost commit, if their call's work is kept"(
    db,
    transact,
  ) {
    const seen: Record<string, string[]> = {};
    const task = (name: string) => async () => seen[name] = await saved(db);
    await transact(async (query, { tx }) => {
      await transact((_, { tx }) => tx.afterCommit(task("inner")));
      await fail(transact, async (_, { tx }) => {
        tx.afterCommit(task("failed"));
        await transact((_, { tx }) => tx.afterCommit(task("inside failed")));
      });
      tx.afterCommit(() => transact((query) => query(save("task"))));
      tx.afterCommit(task("outer"));
      await query(save("last"));
    });
    await fail(
      transact,
      () => transact((_, { tx }) => tx.afterCommit(task("undone"))),
    );
    assertEquals(seen, { inner: ["last"], outer: ["last", "task"] });
  },

  async "refuses a transaction or a savepoint that has ended"(db, transact) {
    async function assertEnded(ended: unknown) {
      const { tx, notes } = ended as Eggs;
      for (const use of [() => tx.execute(save("late")), () => notes.find(1)]) {
        const error = await assertRejects(async () => await use());
        assertStringIncludes(describe(error), "This transaction has ended");
      }
      assertThrows(() => tx.afterCommit(async () => {}), Error, "has ended");
    }
    await assertEnded(await transact((_, eggs) => eggs));
    await transact(async () => assertEnded(await transact((_, eggs) => eggs)));
    assertEquals(await saved(db), []);
  },

  async "refuses a call that begins after its outer call's rollback"(
    db,
    transact,
  ) {
    const rolledBack = Promise.withResolvers<void>();
    let straggler: Promise<unknown>;
    await fail(transact, () => {
      straggler = rolledBack.promise.then(() =>
        transact((query) => query(save("late")))
      );
    });
    rolledBack.resolve();
    await assertRejects(() => straggler, Error, "This transaction has ended");
    assertEquals(await saved(db), []);
  },

  async "keeps a statement's values out of its error"(_, transact) {
    const author = { id: 0, tenantId: 0, email: "", role: "admin" } as const;
    const draft = { text: "secret", isPublic: false };
    const error = await assertRejects(() =>
      transact((_, { notes }) => notes.add(author, draft))
    );
    const logged = format("%o", error);
    assertStringIncludes(logged, "violates foreign key constraint");
    assert(!/secret|is not present/.test(logged), logged);
  },
};

Deno.test("the app's transaction", async (t) => {
  await using db = await startPostgres();
  await db.query("CREATE TABLE words (word text PRIMARY KEY)");
  await db.query("CREATE TABLE locked ()");
  const { nest, transact } = await loadApp(db.url);
  await using _nest = nest;
  for (const [behaviour, check] of Object.entries({ ...CHECKS, ...NESTING })) {
    await db.query("TRUNCATE words");
    await t.step(behaviour, () => check(db, transact));
  }
});

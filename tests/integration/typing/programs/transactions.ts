// What `Egg.around` infers from real libraries. It is checked, and never run.
import { Egg, hatchEggs } from "@egg/egg";
import { assertType, type IsExact } from "@std/testing/types";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import { pgTable, text } from "drizzle-orm/pg-core";
import type { BaseSQLiteDatabase } from "drizzle-orm/sqlite-core";
import type { Knex } from "knex";
import type { Kysely, Transaction } from "kysely";

const notes = pgTable("notes", { body: text().notNull() });

export function drizzle(db: PgDatabase<PgQueryResultHKT>) {
  const getTx = () =>
    Egg.around(db, "transaction", { isolationLevel: "serializable" });
  const _list = hatchEggs({ tx: getTx }, ({ tx }) => {
    tx.rollback satisfies () => never;
    return tx.select().from(notes);
  });
  assertType<IsExact<ReturnType<typeof _list>, Promise<{ body: string }[]>>>(
    true,
  );
  // @ts-expect-error: no such level
  Egg.around(db, "transaction", { isolationLevel: "none" });
  // @ts-expect-error: it takes no callback
  Egg.around(db, "select");
}

export function drizzleSync(db: BaseSQLiteDatabase<"sync", void>) {
  const getTx = () => Egg.around(db, "transaction");
  const _undo = hatchEggs.sync((tx = Egg(getTx)) => tx.rollback);
  assertType<IsExact<ReturnType<typeof _undo>, () => never>>(true);
}

interface Tables {
  notes: { body: string };
}

export function kysely(db: Kysely<Tables>) {
  const _trx = Egg(() => Egg.around(db.transaction(), "execute"));
  assertType<IsExact<typeof _trx, Transaction<Tables>>>(true);
  const _connection = Egg(() => Egg.around(db.connection(), "execute"));
  assertType<IsExact<typeof _connection, Kysely<Tables>>>(true);
}

export function knex(db: Knex) {
  const _trx = Egg(() => Egg.around(db, "transaction"));
  assertType<IsExact<typeof _trx, Knex.Transaction>>(true);
  Egg.around(db, "transaction", { isolationLevel: "serializable" });
  // @ts-expect-error: no such level
  Egg.around(db, "transaction", { isolationLevel: "none" });
}

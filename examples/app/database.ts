// One database for the process, and one transaction for each call that asks.
import { Egg } from "@egg/egg";
import { type Db, openPglite, openPostgres } from "./drivers.ts";
import { nest } from "./nest.ts";
import { redacted } from "./redact.ts";
import { type Task, Transaction } from "./transaction.ts";

export async function* openDriver(
  { databaseUrl = "", poolSize }: { databaseUrl?: string; poolSize: number },
) {
  yield* databaseUrl ? openPostgres(databaseUrl, poolSize) : openPglite();
}

const getDriver = nest.share(openDriver);

export interface Tx extends Db {
  /** Runs `task` after the outermost commit, and never after a rollback. */
  afterCommit(task: Task): void;
}

function openTransaction(driver = Egg(getDriver)) {
  return Egg.around<Tx>(async (use) => {
    const work = (transaction: Transaction) =>
      use(Object.assign(driver.drizzle(redacted(transaction)), {
        afterCommit: (task: Task) => transaction.afterCommit(task),
      }));

    const outer = Transaction.current();
    if (outer) return await outer.savepoint(work);

    const tasks = await driver.borrow((connection) =>
      Transaction.begin(redacted(connection), work)
    );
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

/**
 * Commits before the call returns, or rolls back if it fails. In a call that
 * another call makes, it is a savepoint of that call's transaction.
 */
export const getTx = new Egg(openTransaction, { perCall: true });

/**
 * Holds no connection between statements, which suits a login or a stream. A
 * statement that is sent inside a transaction joins it, so it cannot miss the
 * transaction's writes, or wait for a second connection.
 */
export function getDb(driver = Egg(getDriver)): Db {
  return driver.drizzle(redacted({
    query: (...args) =>
      Transaction.current()?.query(...args) ??
        driver.borrow((connection) => connection.query(...args)),
  }));
}

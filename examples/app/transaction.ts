// Transactions that nest: one that begins inside another is a savepoint of it.
import { AsyncLocalStorage } from "node:async_hooks";
import { Mutex } from "async-mutex";
import type { Connection } from "./drivers.ts";

export type Task = () => Promise<unknown>;
type Work = (transaction: Transaction) => Promise<unknown>;

const storage = new AsyncLocalStorage<Transaction>();

export class Transaction implements Connection {
  // The connection is inside one savepoint at a time. So statements and inner
  // transactions take turns, or one's rollback would undo another's work.
  #turns = new Mutex();
  #tasks: Task[] = [];
  #isOpen = true;

  private constructor(
    private connection: Connection,
    private outer?: Transaction,
  ) {}

  /**
   * The innermost transaction that the calling code was started in. If that has
   * ended, using it throws: a straggler must not commit after a rollback.
   */
  static current(): Transaction | undefined {
    return storage.getStore();
  }

  /** Commits `work`, and gives the tasks that were waiting for that. */
  static async begin(connection: Connection, work: Work): Promise<Task[]> {
    await connection.query("BEGIN");
    try {
      const tasks = await new Transaction(connection).#run(work);
      // After a failed statement, even a caught one, COMMIT rolls back and
      // reports no error. Any other statement does report it.
      await connection.query("SELECT 1");
      await connection.query("COMMIT");
      return tasks;
    } catch (error) {
      await connection.query("ROLLBACK");
      throw error;
    }
  }

  /** If `work` fails, its writes and tasks are dropped, and this one can go on. */
  savepoint(work: Work): Promise<void> {
    this.#assertOpen();
    const { connection } = this;
    return this.#turns.runExclusive(async () => {
      await connection.query("SAVEPOINT inner_call");
      try {
        const tasks = await new Transaction(connection, this).#run(work);
        await connection.query("RELEASE inner_call");
        this.#tasks.push(...tasks);
      } catch (error) {
        await connection.query("ROLLBACK TO inner_call").catch((failure) => {
          this.#isOpen = false; // It still has the writes, so it must not commit.
          throw failure;
        });
        await connection.query("RELEASE inner_call");
        throw error;
      }
    });
  }

  query(...args: Parameters<Connection["query"]>): Promise<unknown> {
    return this.#active().#turns.runExclusive(() =>
      this.connection.query(...args)
    );
  }

  afterCommit(task: Task): void {
    this.#active().#tasks.push(task);
  }

  async #run(work: Work): Promise<Task[]> {
    try {
      await storage.run(this, work, this);
      this.#assertOpen();
      return this.#tasks;
    } finally {
      // By the time of a later statement, the connection may be someone else's.
      this.#isOpen = false;
      await this.#turns.waitForUnlock();
    }
  }

  /** An inner call that is handed this transaction works in its own savepoint. */
  #active(): Transaction {
    const current = storage.getStore();
    const active = current && current.#isInside(this) ? current : this;
    active.#assertOpen();
    return active;
  }

  #assertOpen(): void {
    if (!this.#isOpen) throw new Error("This transaction has ended");
  }

  #isInside(other: Transaction): boolean {
    const { outer } = this;
    return outer === other || outer !== undefined && outer.#isInside(other);
  }
}

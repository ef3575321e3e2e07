import { Call, circular, type Mode } from "./call.ts";
import type { CleanupStack } from "./cleanup.ts";
import { Declaration, nameOf, registerHatched } from "./declaration.ts";
import { planFromTable } from "./plan.ts";
import { Recipe } from "./recipe.ts";
import type { Task } from "./task.ts";
import type { Keyed } from "./values.ts";

/** One provider's run in a nest, from the moment that an attempt begins it. */
export interface Cell {
  /** The attempt that would close the value if it failed, until it is kept. */
  owner: Attempt | undefined;
  /** Set once the value is ready. */
  task?: Task;
  readonly waiters: { resolve(): void; reject(error: unknown): void }[];
}

/** What the attempts of one nest share. */
export interface Store {
  readonly context: object;
  readonly cells: Map<object, Cell>;
  readonly cleanup: CleanupStack;
  /** The eggs behind the nest's own `share` providers. */
  readonly shared: WeakMap<object, Declaration>;
  keep(value: unknown): void;
}

const MODE: Mode = {
  isSync: false,
  isConcurrent: false,
  // A cell could not be taken back once another attempt waited for it.
  prefetches: false,
  cleanupTimeout: undefined,
  handOver: undefined,
};

/**
 * A call that hatches one egg for a nest. It borrows what other attempts have
 * begun, and what it opens passes to the nest once it succeeds or is borrowed.
 */
export class Attempt extends Call {
  readonly #store: Store;
  /** The tasks that have finished but are not yet the nest's. */
  readonly #finished: Task[] = [];
  /** The cells that this attempt began, for telling their waiters of a failure. */
  readonly #begun: Cell[] = [];
  #awaited: Cell | undefined;

  constructor(egg: Declaration, store: Store) {
    // Boxed, or a value that is a thenable would be awaited once more.
    const root = function Nest(context: unknown): unknown[] {
      return [(context as Keyed)[""]];
    };
    registerHatched(root, new Recipe(root, planFromTable([["", egg]])));
    super(new Declaration(root), undefined, [store.context], MODE);
    this.#store = store;
  }

  protected override choose(declared: Declaration): Declaration {
    const { cells, shared } = this.#store;
    const egg = super.choose(declared);
    const inner = shared.get(egg.provider);
    // A hold on its own nest would keep the nest from ever closing.
    if (inner) return this.choose(inner);
    if (!egg.useCache) return egg;

    let cell = cells.get(egg.provider);
    if (!cell) {
      cells.set(egg.provider, cell = { owner: this, waiters: [] });
      this.#begun.push(cell);
    }
    return cell.owner === this ? egg : this.#borrow(cell, egg);
  }

  #borrow(cell: Cell, egg: Declaration): Declaration {
    for (let next: Cell | undefined = cell; next && !next.task;) {
      if (next.owner === this) {
        throw circular(this.top!, [this.top!.name, nameOf(egg)]);
      }
      next = next.owner!.#awaited;
    }
    function* lend(): Generator<unknown> {
      yield cell.task!.value;
    }
    if (cell.task) {
      if (cell.owner) cell.owner.#handOver();
      return new Declaration(lend, false);
    }
    this.#awaited = cell;
    return new Declaration(() =>
      new Promise<void>((resolve, reject) => {
        cell.waiters.push({ resolve, reject });
      }).then(lend), false);
  }

  protected override leave(task: Task): void {
    const cell = task.egg.useCache && this.#store.cells.get(task.egg.provider);
    this.#finished.push(task);
    if (cell) cell.task = task;
    if (!task.parent || cell && cell.waiters.length) this.#handOver();
    if (cell) { for (const { resolve } of cell.waiters.splice(0)) resolve(); }
    super.leave(task);
  }

  /** Gives the nest all that has been opened so far. */
  #handOver(): void {
    const { cells, cleanup, keep } = this.#store;
    this.cleanup.moveTo(cleanup);
    for (const { egg, value } of this.#finished.splice(0)) {
      keep(value);
      const cell = cells.get(egg.provider);
      if (cell?.task && cell.owner === this) cell.owner = undefined;
    }
  }

  override fail(error: unknown): void {
    super.fail(error);
    // These are about to be closed, so nothing may borrow them any more.
    const { cells } = this.#store;
    for (const [provider, cell] of cells) {
      if (cell.owner === this) cells.delete(provider);
    }
  }

  override result(): unknown {
    for (const { reject } of this.#begun.flatMap((cell) => cell.waiters)) {
      reject(this.cleanup.error);
    }
    return super.result();
  }
}

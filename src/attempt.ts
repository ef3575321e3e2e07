import { type Call, createCall, resultOf, run } from "./call.ts";
import type { CleanupStack } from "./cleanup.ts";
import { Declaration, nameOf, registerHatched } from "./declaration.ts";
import type { Mode } from "./mode.ts";
import { planFromTable } from "./plan.ts";
import { Recipe } from "./recipe.ts";
import type { Task } from "./task.ts";
import type { Keyed } from "./values.ts";
import { circular } from "./walk.ts";

/** One provider's run in a nest, from the moment that an attempt begins it. */
interface Cell {
  /** The attempt that would close the value if it failed. None once kept. */
  owner?: Owner;
  isReady?: boolean;
  value?: unknown;
  readonly waiters: [resolve: () => void, reject: (error: unknown) => void][];
}

interface Owner {
  /** Gives the nest all that has been opened so far. */
  handOver(): void;
  awaited?: Cell;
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

/**
 * A call that hatches one egg for a nest. It borrows what other attempts have
 * begun, and what it opens passes to the nest once it succeeds or is borrowed.
 * Its result is boxed, or a value that is a thenable would be awaited.
 */
export function attempt(
  wanted: Declaration,
  store: Store,
): unknown[] | Promise<unknown[]> {
  const { cells, shared } = store;
  /** The cells that this attempt began, by provider. */
  const begun = new Map<object, Cell>();
  const finished: Task[] = [];
  const self: Owner = {
    handOver(): void {
      call.cleanup.moveTo(store.cleanup);
      for (const { egg, index } of finished.splice(0)) {
        store.keep(call.values[index]);
        const cell = begun.get(egg.provider);
        if (cell?.isReady) cell.owner = undefined;
      }
    },
  };

  function borrow(cell: Cell, egg: Declaration, task: Task): Declaration {
    for (let next: Cell | undefined = cell; next && !next.isReady;) {
      if (next.owner === self) {
        throw circular(task, [task.name, nameOf(egg)]);
      }
      next = next.owner!.awaited;
    }
    // What is yielded is neither awaited nor disposed of.
    function* lend(): Generator<unknown> {
      yield cell.value;
    }
    const wait = () =>
      new Promise<void>((...waiter) => cell.waiters.push(waiter)).then(lend);
    self.awaited = cell;
    if (cell.isReady) cell.owner?.handOver();
    return new Declaration(cell.isReady ? lend : wait);
  }

  const nest: Mode["nest"] = {
    choose(declared, task, override): Declaration {
      const egg = override(declared);
      const inner = shared.get(egg.provider);
      // A hold on its own nest would keep the nest from ever closing.
      if (inner) return this.choose(inner, task, override);
      if (!egg.useCache || begun.has(egg.provider)) return egg;
      const cell = cells.get(egg.provider);
      if (cell) return borrow(cell, egg, task);
      const own: Cell = { owner: self, waiters: [] };
      cells.set(egg.provider, own);
      begun.set(egg.provider, own);
      return egg;
    },
    finish(task): void {
      const cell = task.egg.useCache ? begun.get(task.egg.provider) : undefined;
      finished.push(task);
      if (cell) {
        cell.isReady = true;
        cell.value = call.values[task.index];
      }
      if (!task.link || cell?.waiters[0]) self.handOver();
      for (const [resolve] of cell?.waiters.splice(0) ?? []) resolve();
    },
    fail(): void {
      // These are about to be closed, so nothing may borrow them any more.
      for (const [provider, cell] of begun) {
        if (cell.owner) cells.delete(provider);
      }
    },
  };

  function Nest(context: unknown): unknown[] {
    return [(context as Keyed)[""]];
  }
  registerHatched(Nest, new Recipe(Nest, planFromTable([["", wanted]])));
  // A cell could not be taken back if its provider proved to be stale.
  const mode = { prefetches: false, nest };
  const call: Call = createCall(
    { egg: new Declaration(Nest), mode, schedules: [] },
    undefined,
    [store.context],
  );

  const outcome = run(call) as Promise<unknown[]>;
  outcome.catch((error) => {
    for (const { waiters } of begun.values()) {
      for (const [, reject] of waiters) reject(error);
    }
  });
  // With no promise where none is needed, a sync call can use the nest too.
  return call.hasEnded ? resultOf(call) as unknown[] : outcome;
}

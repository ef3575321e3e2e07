/** What a call keeps when more than one thing is opening at a time. */
import type { Entry, Graph, Node, Step } from "../compile/mod.ts";
import { defer, type Deferred } from "./hold/promises.ts";

/** Wakes whoever waits for something in the call to change. */
export class Bell {
  #next: Deferred<void> | undefined;

  wait(): Promise<void> {
    this.#next ??= defer();
    return this.#next.promise;
  }

  ring(): void {
    this.#next?.resolve();
    this.#next = undefined;
  }
}

/** The steps of a concurrent call that the plan's order has left behind. */
export interface Queue<Parked> {
  /** The nodes whose promises are pending. */
  readonly running: Set<Node>;
  /** The steps that lack an input, by the node that gives it. */
  readonly blocked: Map<Node, Step[]>;
  /** The steps that were blocked, and are worth another look. */
  readonly released: Step[];
  /** The `around`s that wait for their turn. */
  readonly parked: Parked[];
}

/** The failure of a node that whoever waited for it may hatch themselves. */
export const TRY_AGAIN: symbol = Symbol();

/** What the attempts of one call, or of one nest, share. */
export interface Attempts {
  readonly graph: Graph;
  /** How many have not ended. */
  count: number;
  /** When each that had to wait has ended, by its entries. */
  readonly endings: WeakMap<Entry[], Promise<unknown>>;
  /** Why each node that was given up on will never have a value. */
  readonly failures: WeakMap<Node, unknown>;
  /** For a nest, the objects that it has made its own, by their indexes. */
  readonly kept: Map<number, object> | undefined;
}

export function createAttempts(graph: Graph, isNest: boolean): Attempts {
  const kept = isNest ? new Map<number, object>() : undefined;
  return {
    graph,
    count: 0,
    endings: new WeakMap(),
    failures: new WeakMap(),
    kept,
  };
}

/** How many times each object is among the values of open nests. */
const nestValues = new WeakMap<object, number>();

export function isNestValue(value: object): boolean {
  return Boolean(nestValues.get(value));
}

export function keepValue(
  { kept }: Attempts,
  index: number,
  value: object,
): void {
  if (!kept) return;
  kept.set(index, value);
  nestValues.set(value, (nestValues.get(value) ?? 0) + 1);
}

export function releaseValue({ kept }: Attempts, index: number): void {
  const value = kept?.get(index);
  if (!value) return;
  kept!.delete(index);
  nestValues.set(value, nestValues.get(value)! - 1);
}

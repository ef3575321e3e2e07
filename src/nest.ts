import { attempt, type Store } from "./attempt.ts";
import { CleanupStack } from "./cleanup.ts";
import { Declaration, declare, nameOf } from "./declaration.ts";
import { fault } from "./errors.ts";
import { nestHolds } from "./opener.ts";
import { hasOverrides } from "./overrides.ts";
import type { Egg, EggOptions, Provider, ValueOf } from "./api/types/mod.ts";
import { ASYNC_DISPOSE, describe, isObject } from "./values.ts";

/**
 * A lifetime longer than one call. Each of its providers runs once, and stays
 * open until the nest is disposed.
 *
 * @example
 * ```ts
 * import { Egg, hatchEggs, Nest } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const log: string[] = [];
 * function* openPool({ region }: { region: string }) {
 *   log.push("open");
 *   yield { region };
 *   log.push("close");
 * }
 * {
 *   await using nest = new Nest({ region: "eu" });
 *   const getPool = nest.share(openPool);
 *   const locate = hatchEggs((pool = Egg(getPool)) => pool.region);
 *
 *   assertEquals([await locate(), await locate()], ["eu", "eu"]);
 *   assertEquals(await nest.hatch(openPool), { region: "eu" });
 * }
 * assertEquals(log, ["open", "close"]);
 * ```
 */
export class Nest implements AsyncDisposable {
  readonly #store: Store;
  readonly #values: object[] = [];
  /** How many attempts and calls are using the nest. */
  #holds = 0;
  #onIdle: (() => void) | undefined;
  #closing: Promise<void> | undefined;

  /** Makes a nest whose providers can take the keys of `context` by name. */
  constructor(context: object = {}) {
    if (!isObject(context)) {
      throw fault(
        "invalid",
        `Cannot make a nest: its context is ${
          describe(context)
        }. Pass an object or nothing.`,
      );
    }
    this.#store = {
      context,
      cells: new Map(),
      cleanup: new CleanupStack(),
      shared: new WeakMap(),
      keep: (value) => {
        if (!isObject(value)) return;
        this.#values.push(value);
        nestHolds.set(value, (nestHolds.get(value) ?? 0) + 1);
      },
    };
  }

  /** Gives the provider's value, which stays open until the nest is disposed. */
  async hatch<P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Promise<Awaited<ValueOf<P>>> {
    const [value] = await this.#borrow(declare(provider, options));
    return value as Awaited<ValueOf<P>>;
  }

  /**
   * Makes a provider that gives every call the nest's one value. The nest does
   * not close while such a call is running.
   */
  share<P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Egg<ValueOf<P>, []> {
    const egg = declare(provider, options);
    const shared = () => this.#borrow(egg);
    Object.defineProperty(shared, "name", { value: nameOf(egg) });
    this.#store.shared.set(shared, egg);
    return new Declaration(shared) as never;
  }

  /** Refuses new use, waits for the calls that hold values, then cleans up. */
  [ASYNC_DISPOSE](): Promise<void> {
    // Only the first caller hears of a failure.
    return this.#closing?.catch(() => {}) ?? (this.#closing = this.#close());
  }

  async #close(): Promise<void> {
    await (this.#holds && new Promise<void>((go) => this.#onIdle = go));
    try {
      await this.#store.cleanup[ASYNC_DISPOSE]();
    } finally {
      this.#store.cells.clear();
      for (const value of this.#values.splice(0)) {
        nestHolds.set(value, nestHolds.get(value)! - 1);
      }
    }
  }

  /** Holds the nest open until the generator, which yields the value, ends. */
  #borrow(egg: Declaration): Generator<unknown> | Promise<Generator<unknown>> {
    if (this.#closing) {
      throw fault(
        "closed",
        `Cannot hatch ${
          nameOf(egg)
        }: its nest is disposed. Stop taking work before the nest closes.`,
        { path: () => [nameOf(egg)] },
      );
    }
    this.#holds++;
    const cell = this.#store.cells.get(egg.provider);
    if (cell && !cell.owner && egg.useCache && !hasOverrides()) {
      return this.#lend(cell.value);
    }
    const lend = ([value]: unknown[]) => this.#lend(value);
    const fail = (error: unknown): never => {
      this.#release();
      throw error;
    };
    try {
      const box = attempt(egg, this.#store);
      return Array.isArray(box) ? lend(box) : box.then(lend, fail);
    } catch (error) {
      return fail(error);
    }
  }

  *#lend(value: unknown): Generator<unknown> {
    try {
      yield value;
    } finally {
      this.#release();
    }
  }

  #release(): void {
    if (--this.#holds === 0) this.#onIdle?.();
  }
}

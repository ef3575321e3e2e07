import {
  createInfo,
  Declaration,
  declare,
  nameOf,
  register,
} from "../discover/mod.ts";
import { fault } from "../errors.ts";
import { badOptions } from "../options.ts";
import { type Call, SharedValues } from "../run/mod.ts";
import {
  ASYNC_DISPOSE,
  type Callable,
  describe,
  isObject,
  rename,
} from "../values.ts";
import { currentScope, outsideScopes, overridesIn } from "./override.ts";
import type { Egg, EggOptions, Provider, ValueOf } from "../types/mod.ts";

/**
 * A lifetime longer than one call. Each of its providers runs once, sees only
 * the nest's keys, and stays open until the nest is disposed. Give a
 * transaction's egg `perCall: true`, and a nest refuses to keep it.
 *
 * A server declares its nest with `const`, and disposes of it at shutdown. A
 * top-level `await using` would close it as soon as the module has loaded.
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
 *   const job = hatchEggs.with({ strict: true });
 *   const locate = job((pool = Egg(getPool)) => pool.region);
 *
 *   assertEquals([await locate(), await locate()], ["eu", "eu"]);
 *   assertEquals(await nest.hatch(openPool), { region: "eu" });
 * }
 * assertEquals(log, ["open", "close"]);
 * ```
 */
export class Nest implements AsyncDisposable {
  readonly #values: SharedValues;
  #closing: Promise<void> | undefined;

  /** Makes a nest whose providers can take the keys of `context` by name. */
  constructor(context: object = {}) {
    if (!isObject(context)) {
      const what = describe(context);
      throw fault(
        "invalid",
        `Cannot make a nest: its context is ${what}. Pass an object or nothing.`,
      );
    }
    this.#values = new SharedValues(context);
  }

  /**
   * Gives the provider's value, which stays open until the nest is disposed.
   */
  async hatch<P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Promise<Awaited<ValueOf<P>>> {
    const [value] = await lease(this.#values, declare(provider, options));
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
    const nest = this.#values;
    const egg = declare(provider, options);
    if (egg.lazy) {
      throw badOptions("a shared provider cannot be lazy, but its egg can");
    }
    function shared(this: Call): unknown {
      return lease(nest, egg, this);
    }
    register(
      createInfo(rename(shared, nameOf(egg)) as Callable, {
        share: { egg, nest },
      }),
    );
    return new Declaration(shared) as never;
  }

  /** Refuses new use, waits for the calls that hold values, then cleans up. */
  [ASYNC_DISPOSE](): Promise<void> {
    // Only the first caller hears of a failure.
    if (this.#closing) return this.#closing.catch(() => {});
    this.#closing = this.#values.close();
    return this.#closing;
  }
}

function lease(
  nest: SharedValues,
  egg: Declaration,
  call?: Call,
): ReturnType<SharedValues["build"]> {
  const overrides = call?.overrides ?? overridesIn(currentScope());
  // A hatched function that the nest's providers call must not get one test's
  // fakes.
  return nest.findBuilt(egg, overrides) ??
    outsideScopes(() => nest.build(egg, overrides, call));
}

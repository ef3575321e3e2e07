import {
  createRecipe,
  Declaration,
  declare,
  keep,
  nameOf,
} from "../discover/mod.ts";
import { fault } from "../errors.ts";
import { badOptions } from "../options.ts";
import { type Asker, type Loan, NestCall } from "../run/mod.ts";
import { ASYNC_DISPOSE, type Callable, describe, isObject } from "../values.ts";
import { currentScope, outsideScopes, overridesIn } from "./override.ts";
import type { Egg, EggOptions, Provider, ValueOf } from "./types/mod.ts";

/**
 * A lifetime longer than one call. Each of its providers runs once, sees only
 * the nest's keys, and stays open until the nest is disposed. Give a
 * transaction's egg `perCall: true`, and a nest refuses to keep it.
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
  readonly #call: NestCall;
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
    this.#call = new NestCall(context);
  }

  /** Gives the provider's value, which stays open until the nest is disposed. */
  async hatch<P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Promise<Awaited<ValueOf<P>>> {
    const overrides = overridesIn(currentScope());
    const asker: Asker = { overrides, cleanup: { tracing: undefined } };
    const [value] = await borrow(this.#call, declare(provider, options), asker);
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
    const nest = this.#call;
    const egg = declare(provider, options);
    if (egg.lazy) {
      throw badOptions("a shared provider cannot be lazy, but its egg can");
    }
    function shared(this: Asker): Loan | Promise<Loan> {
      return borrow(nest, egg, this);
    }
    Object.defineProperty(shared, "name", { value: nameOf(egg) });
    keep(createRecipe(shared as Callable, {
      isCalledOnCall: true,
      share: {
        egg,
        nest,
        findInvolved: (providers) => nest.findInvolved(egg, providers),
      },
    }));
    return new Declaration(shared) as never;
  }

  /** Refuses new use, waits for the calls that hold values, then cleans up. */
  [ASYNC_DISPOSE](): Promise<void> {
    // Only the first caller hears of a failure.
    if (this.#closing) return this.#closing.catch(() => {});
    this.#closing = this.#call.close();
    return this.#closing;
  }
}

function borrow(
  nest: NestCall,
  egg: Declaration,
  asker: Asker,
): Loan | Promise<Loan> {
  // What the nest's providers call must not get the asker's mocks.
  return nest.findBuilt(egg, asker) ??
    outsideScopes(() => nest.build(egg, asker));
}

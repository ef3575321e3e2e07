import type { Around, LaterArguments, Lending, Lent } from "./around.ts";
import type { AnyFunction } from "./functions.ts";
import type { EggOptions } from "./options.ts";
import type {
  ArgsOf,
  Declared,
  Deferred,
  EagerValueOf,
  Opened,
  Provider,
  ValueOf,
} from "./providers.ts";

/** A reusable declaration of a `T`, made by `new Egg(provider)`. */
export interface Egg<T = unknown, Args = unknown, IsLazy = boolean>
  extends Declared<T, Args, IsLazy> {
  /**
   * Gives `Egg(name)`, with the provider's name.
   *
   * @example
   * ```ts
   * import { Egg } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const getPort = () => 80;
   * assertEquals(new Egg(getPort).toString(), "Egg(getPort)");
   * ```
   */
  toString(): string;
}

/**
 * What can stand in for the provider `P`. An override replaces the provider
 * behind a lazy egg, so it gives the value that the egg waits for.
 *
 * @internal
 */
type Replacement<P> = Provider<ValueOf<P>> | Provider<EagerValueOf<P>>;

/** The ways to use {@linkcode Egg}. */
export interface EggConstructor {
  /**
   * As a parameter's default, stands for the function's value.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getPort = () => 80;
   * const address = job(({ port = Egg(getPort) }) => `localhost:${port}`);
   * assertEquals(await address(), "localhost:80");
   * ```
   */
  <R, IsLazy extends boolean = false>(
    provider: AnyFunction<R>,
    options?: EggOptions<IsLazy>,
  ): Deferred<Opened<Awaited<R>>, IsLazy>;

  /**
   * As a parameter's default, stands for a function that hatches the provider
   * on first use.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * class Prices {
   *   tea = 3;
   * }
   * const price = job(async ({ prices = Egg(Prices, { lazy: true }) }) => {
   *   return (await prices()).tea;
   * });
   * assertEquals(await price(), 3);
   * ```
   */
  <P extends Provider, IsLazy extends boolean>(
    provider: P,
    options: EggOptions<IsLazy> & { lazy: IsLazy },
  ): Deferred<EagerValueOf<P>, IsLazy>;

  /**
   * As a parameter's default, stands for the provider's value.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * class Prices {
   *   tea = 3;
   * }
   * const price = job(({ prices = Egg(Prices) }) => prices.tea);
   * assertEquals(await price(), 3);
   * ```
   */
  <P extends Provider>(provider: P, options?: EggOptions): ValueOf<P>;

  /**
   * Makes a declaration whose value hatches the provider on first use.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const port = new Egg(() => 80, { lazy: true });
   * const next = job({ port }, async ({ port }) => await port() + 1);
   * assertEquals(await next(), 81);
   * ```
   */
  new <P extends Provider, IsLazy extends boolean>(
    provider: P,
    options: EggOptions<IsLazy> & { lazy: IsLazy },
  ): Egg<Deferred<EagerValueOf<P>, IsLazy>, ArgsOf<P>, IsLazy>;

  /**
   * Makes a declaration that is accepted wherever a provider is.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * let count = 0;
   * const id = new Egg(() => ++count, { useCache: false });
   * const pair = job({ a: id, b: id }, ({ a, b }) => [a, b]);
   * assertEquals(await pair(), [1, 2]);
   * ```
   */
  new <P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Egg<
    ValueOf<P>,
    ArgsOf<P>,
    P extends Egg<unknown, unknown, true> ? true : boolean
  >;

  /**
   * Replaces a provider for the calls that start within `fn`, at any depth, and
   * gives `fn`'s result. Tests that run at once do not see each other's.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getRegion = () => "eu";
   * const locate = job({ region: getRegion }, ({ region }) => region);
   *
   * const replaced = Egg.override(getRegion, Egg.value("us"), () => locate());
   * assertEquals(await Promise.all([replaced, locate()]), ["us", "eu"]);
   * ```
   */
  override<P extends Provider, R>(
    provider: P,
    replacement: NoInfer<Replacement<P>>,
    fn: () => R,
  ): R;

  /**
   * Replaces a provider in the whole process, at any depth, until the result is
   * disposed. It is meant for tests.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getRegion = () => "eu";
   * const locate = job({ region: getRegion }, ({ region }) => region);
   * {
   *   using _ = Egg.override(getRegion, () => "us");
   *   assertEquals(await locate(), "us");
   * }
   * assertEquals(await locate(), "eu");
   * ```
   */
  override<P extends Provider>(
    provider: P,
    replacement: NoInfer<Replacement<P>>,
  ): Disposable;

  /**
   * Borrows a value from a method that lends it to a callback, as
   * `db.transaction(callback)` does. A provider returns the result, and the
   * rest of the call runs inside the callback.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const saved: string[] = [];
   * const db = {
   *   async transaction(work: (rows: string[]) => Promise<unknown>) {
   *     const rows: string[] = [];
   *     await work(rows);
   *     saved.push(...rows);
   *   },
   * };
   * const getTx = () => Egg.around(db, "transaction");
   *
   * await job({ tx: getTx }, ({ tx }) => tx.push("tea"))();
   * assertEquals(saved, ["tea"]);
   * ```
   */
  around<O extends object, K extends keyof O>(
    object: O,
    method: K & NoInfer<Lending<O[K]>>,
    ...laterArguments: NoInfer<LaterArguments<O[K]>>
  ): Around<Lent<O[K]>>;

  /**
   * Borrows the value that `run` passes to `use`. A provider returns the
   * result, and the rest of the call runs inside `use`, which `run` has to call
   * once and wait for. In a sync call, `use` returns no promise.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   * import { AsyncLocalStorage } from "node:async_hooks";
   *
   * const job = hatchEggs.with({ strict: true });
   * const storage = new AsyncLocalStorage<string>();
   * const inScope = ({ id }: { id: string }) =>
   *   Egg.around<void>((use) => storage.run(id, use));
   *
   * const currentId = job({ scope: inScope }, () => storage.getStore());
   * assertEquals(await currentId({ id: "a1" }), "a1");
   * ```
   */
  around<T>(run: (use: (value: T) => Promise<unknown>) => unknown): Around<T>;

  /**
   * Makes a provider of just this value, which is never called, awaited, opened
   * or disposed.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getFormat = Egg.value((n: number) => n.toFixed(2));
   * const show = job({ format: getFormat }, ({ format }) => format(3));
   * assertEquals(await show(), "3.00");
   * ```
   */
  value<T>(value: T): Egg<T, []>;
}

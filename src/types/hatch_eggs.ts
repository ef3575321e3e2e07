import type {
  Body,
  Fitting,
  HatchedFunction,
  LatestContext,
} from "./context.ts";
import type {
  Allowed,
  AnyFunction,
  Decorable,
  Method,
  Returned,
} from "./functions.ts";
import type { Guards } from "./guards.ts";
import type { MetBy, NeededBy } from "./keys.ts";
import type { HatchOptions, Signal } from "./options.ts";
import type { Provider } from "./providers.ts";
import type { Complete, HatchedTable, Received, Table } from "./tables.ts";

/**
 * The forms that `hatchEggs` and its variants take.
 *
 * @typeParam IsSync Whether calls return the plain result.
 * @typeParam IsStrict Whether the option `strict` is set.
 * @typeParam Context The type of the option `context`, if it is set.
 * @typeParam Needed The keys that the options `before` and `signal` take.
 */
export interface Forms<
  IsSync = false,
  IsStrict = false,
  Context = undefined,
  Needed = unknown,
> {
  /**
   * Hatches a function that has eggs as its defaults.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const route = hatchEggs.with({ context: (request: Request) => ({ request }) });
   * const getUrl = ({ request }: { request: Request }) => new URL(request.url);
   *
   * const echo = route((request, url = Egg(getUrl)) => {
   *   return `${request.method} ${url.pathname}`;
   * });
   * assertEquals(await echo(new Request("http://localhost/tea")), "GET /tea");
   * ```
   */
  <F extends Body<Context>>(
    fn: F & Allowed<Returned<F>, IsSync> & Fitting<F, Context>,
    // Without this, a method could be decorated through this form.
    none?: undefined,
  ): HatchedFunction<F, IsSync, Context>;

  /**
   * Hatches a function that takes a table's eggs and the caller's keys.
   *
   * @example
   * ```ts
   * import { hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getUrl = ({ tenantId }: { tenantId: string }) => `/${tenantId}`;
   * const link = job({ url: getUrl }, ({ url }) => `${url}/report`);
   * assertEquals(await link({ tenantId: "acme" }), "/acme/report");
   * ```
   */
  <T extends Table<T>, R, Asked = unknown, This = unknown>(
    table: T & NoInfer<Complete<T, Asked, Context>>,
    fn: (this: This, keys: NoInfer<Received<T, Context, Needed>> & Asked) => R,
  ): HatchedTable<T, Asked & Needed, This, R, IsSync, IsStrict, Context>;

  /**
   * Decorates a method, or a field that holds a function.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const job = hatchEggs.with({ strict: true });
   * const getNames = () => new Map([[1, "Ada"]]);
   * class Users {
   *   @job
   *   async nameOf(id: number, names = Egg(getNames)) {
   *     return names.get(id);
   *   }
   * }
   * assertEquals(await new Users().nameOf(1), "Ada");
   * ```
   */
  <F extends AnyFunction, Target>(
    // One form for both: past three, the compiler explains only the last.
    target:
      & Target
      & NoInfer<Decorable<F, IsSync>>
      & Allowed<Returned<F>, IsSync>,
    context: { kind: "method" | "field"; access: { get(instance: never): F } },
  ): [Target] extends [undefined] ? (initial: F) => F : F;

  /** Decorates a method under `experimentalDecorators`. */
  <F extends Method<IsSync>>(
    target: object,
    key: string | symbol,
    descriptor: TypedPropertyDescriptor<F>,
  ): TypedPropertyDescriptor<F>;
}

/**
 * The options of `with`. Those that shape the result's type are inferred.
 *
 * @internal
 */
type Options<IsSync, Strict, Context, Before, GetSignal> =
  & Omit<
    HatchOptions,
    | "strict"
    | "context"
    | "before"
    | "signal"
    | (IsSync extends true ? "concurrent" | "cleanupTimeout" | "holdStreams"
      : never)
  >
  & {
    strict?: Strict | undefined;
    context?: Context | undefined;
    before?: Before | undefined;
    signal?: GetSignal | undefined;
  };

/** A `hatchEggs` that can be given options. See {@linkcode Forms}. */
export interface Hatcher<
  IsSync = false,
  IsStrict = false,
  Context = undefined,
  Needed = unknown,
> extends Forms<IsSync, IsStrict, Context, Needed> {
  /**
   * Returns a `hatchEggs` whose calls follow these options, on top of this
   * one's. See {@linkcode HatchOptions}.
   *
   * @example A guarded route
   * ```ts
   * import { hatchEggs } from "@egg/egg";
   * import { assertEquals, assertRejects } from "@std/assert";
   *
   * function requireAdmin({ role }: { role: string }) {
   *   if (role !== "admin") throw new Error("Forbidden");
   * }
   * const route = hatchEggs.with({ context: (role: string) => ({ role }) });
   * const admin = route.with({ before: [requireAdmin] });
   *
   * const reset = admin((role) => `reset by ${role}`);
   * assertEquals(await reset("admin"), "reset by admin");
   * await assertRejects(() => reset("guest"), Error, "Forbidden");
   * ```
   *
   * @example Eggs that open together
   * ```ts
   * import { hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const hatch = hatchEggs.with({ strict: true, concurrent: true });
   * const width = () => Promise.resolve(6);
   * const height = () => Promise.resolve(7);
   *
   * const area = hatch({ width, height }, ({ width, height }) => width * height);
   * assertEquals(await area(), 42);
   * ```
   */
  with<
    Strict extends boolean = false,
    NewContext extends AnyFunction<object> = AnyFunction<object>,
    const Before extends readonly Provider[] = readonly Provider[],
    GetSignal extends Provider<Signal> = Provider<Signal>,
  >(
    options:
      & Options<IsSync, Strict, NewContext, Before, GetSignal>
      & NoInfer<
        MetBy<
          Needed & NeededBy<Before[number] | GetSignal>,
          LatestContext<Context, NewContext>
        >
      >
      & NoInfer<{ before?: Guards<Before[number]> | undefined }>,
  ): Hatcher<
    IsSync,
    [Strict] extends [true] ? true : IsStrict,
    LatestContext<Context, NewContext>,
    Needed & NeededBy<Before[number] | GetSignal>
  >;
}

/** The type of {@linkcode hatchEggs}. */
export interface HatchEggs extends Hatcher {
  /**
   * A `hatchEggs` whose calls return the plain result. Every provider and
   * cleanup has to be synchronous.
   *
   * @example
   * ```ts
   * import { hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const getWords = ({ text }: { text: string }) => text.split(" ");
   * const job = hatchEggs.sync.with({ strict: true });
   * const count = job({ words: getWords }, ({ words }) => words.length);
   * assertEquals(count({ text: "green tea" }), 2);
   * ```
   */
  readonly sync: Hatcher<true>;
}

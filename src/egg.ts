import { noteBundledName } from "./caller.ts";
import { Declaration, declare } from "./declaration.ts";
import { Egg as claim } from "./frame.ts";
import { addOverride } from "./overrides.ts";
import type {
  AnyFunction,
  ArgsOf,
  Declared,
  EggOptions,
  Opened,
  Provider,
  ValueOf,
} from "./types.ts";

/** A reusable declaration of a `T`, made by `new Egg(provider)`. */
export interface Egg<T = unknown, Args = unknown> extends Declared<T, Args> {
  /** Gives `Egg(name)`, with the provider's name. */
  toString(): string;
}

/**
 * The ways to use {@linkcode Egg}.
 *
 * @internal
 */
export interface EggConstructor {
  /** As a parameter's default, stands for the function's value. */
  <R>(provider: AnyFunction<R>, options?: EggOptions): Opened<Awaited<R>>;

  /** As a parameter's default, stands for the provider's value. */
  <P extends Provider>(provider: P, options?: EggOptions): ValueOf<P>;

  /** Makes a declaration that is accepted wherever a provider is. */
  new <P extends Provider>(
    provider: P,
    options?: EggOptions,
  ): Egg<ValueOf<P>, ArgsOf<P>>;

  /**
   * Replaces a provider in the whole process, at any depth, until the result is
   * disposed. It is meant for tests.
   *
   * @example
   * ```ts
   * import { Egg, hatchEggs } from "@egg/egg";
   * import { assertEquals } from "@std/assert";
   *
   * const getRegion = () => "eu";
   * const locate = hatchEggs((region = Egg(getRegion)) => region);
   * {
   *   using _ = Egg.override(getRegion, () => "us");
   *   assertEquals(await locate(), "us");
   * }
   * assertEquals(await locate(), "eu");
   * ```
   */
  override<P extends Provider>(
    provider: P,
    replacement: NoInfer<Provider<ValueOf<P>>>,
  ): Disposable;
}

/**
 * Declares that a parameter takes its value from a provider. `Egg(provider)`
 * has to be the whole default of a parameter or key, in a hatched function or
 * in another provider. Anywhere else it throws.
 *
 * @example
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const getConfig = () => ({ greeting: "Hello" });
 * const getGreeting = (config = Egg(getConfig)) => config.greeting;
 *
 * const greet = hatchEggs((name: string, greeting = Egg(getGreeting)) => {
 *   return `${greeting}, ${name}`;
 * });
 * assertEquals(await greet("Ada"), "Hello, Ada");
 * assertEquals(await greet("Ada", "Hi"), "Hi, Ada");
 * ```
 */
export const Egg: EggConstructor = Object.assign(
  claim,
  {
    prototype: Declaration.prototype,
    override: (provider: unknown, replacement: unknown): Disposable =>
      addOverride(declare(provider), declare(replacement)),
  },
) as unknown as EggConstructor;

noteBundledName(() => Egg);

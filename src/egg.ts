import { noteBundledName } from "./caller.ts";
import { Declaration, declare } from "./declaration.ts";
import { Egg as claim } from "./frame.ts";
import { addOverride } from "./overrides.ts";
import type { Egg as EggDeclaration, EggConstructor } from "./api/types/mod.ts";

/** A reusable declaration of a `T`, made by `new Egg(provider)`. */
export type Egg<T = unknown, Args = unknown, IsLazy = boolean> = EggDeclaration<
  T,
  Args,
  IsLazy
>;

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

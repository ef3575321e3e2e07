import {
  createInfo,
  Declaration,
  Egg as injectEgg,
  noteOwnName,
  register,
} from "../discover/mod.ts";
import { fault } from "../errors.ts";
import { Around } from "../run/mod.ts";
import { type Callable, isObject, rename } from "../values.ts";
import { override } from "./override.ts";
import type { Egg as EggDeclaration, EggConstructor } from "../types/mod.ts";

/** A reusable declaration of a `T`, made by `new Egg(provider)`. */
export type Egg<T = unknown, Args = unknown, IsLazy = boolean> = EggDeclaration<
  T,
  Args,
  IsLazy
>;

/**
 * Declares that a parameter takes its value from a provider. `Egg(provider)`
 * has to be the whole default of a parameter or key, in a hatched function or
 * in another provider. Anywhere else it throws. `new Egg(provider, options)`
 * makes a provider with {@linkcode EggOptions} attached.
 *
 * - {@linkcode EggConstructor.around Egg.around} borrows a value that is lent to
 *   a callback, such as a transaction.
 * - {@linkcode EggConstructor.value Egg.value} provides an object as it is.
 * - {@linkcode EggConstructor.override Egg.override} replaces a provider in a
 *   test.
 *
 * @example A provider takes keys first, and then eggs of its own
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const getConfig = Egg.value({ greeting: "Hello" });
 * const getGreeting = ({ name }: { name: string }, config = Egg(getConfig)) =>
 *   `${config.greeting}, ${name}`;
 *
 * const job = hatchEggs.with({ strict: true });
 * const greet = job(
 *   ({ end }: { name: string; end: string }, text = Egg(getGreeting)) =>
 *     text + end,
 * );
 * assertEquals(await greet({ name: "Ada", end: "!" }), "Hello, Ada!");
 * ```
 */
export const Egg: EggConstructor = Object.assign(injectEgg, {
  prototype: Declaration.prototype,
  override,
  around,
  value,
}) as unknown as EggConstructor;

noteOwnName(() => Egg);

function around(subject: unknown, key?: string, ...later: unknown[]): Around {
  if (key === undefined && typeof subject === "function") {
    return new Around(subject as Around["run"]);
  }
  const method = isObject(subject) ? subject[key!] : undefined;
  if (typeof method === "function") {
    return new Around((use) => method.call(subject, use, ...later));
  }
  throw fault(
    "invalid",
    'Cannot make an around: write Egg.around((use) => …), or name a method that takes a callback, Egg.around(db, "transaction").',
  );
}

function value(given: unknown): Declaration {
  const provider: Callable = rename((): unknown => given, "value");
  register(createInfo(provider, { returns: "value" }));
  return new Declaration(provider);
}

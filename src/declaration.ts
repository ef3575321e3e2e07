import { fault, type Place } from "./errors.ts";
import { checkEggOptions } from "./options.ts";
import { Recipe } from "./recipe.ts";
import type { EggOptions } from "./api/types/mod.ts";
import { type Callable, describe, ignore, isObject } from "./values.ts";

const recipes = new WeakMap<object, Recipe>();

/** The recipe of a function, shared by all its uses. */
function recipeOf(fn: Callable): Recipe {
  let recipe = recipes.get(fn);
  if (!recipe) recipes.set(fn, recipe = new Recipe(fn));
  return recipe;
}

/** Lets a hatched function, used as a provider, join its dependant's call. */
export function registerHatched(hatched: Callable, recipe: Recipe): void {
  recipes.set(hatched, recipe);
}

/** A provider with its options. This is what `new Egg(…)` makes. */
export class Declaration {
  /** A function or an object with `hatch`. It is the key of every cache. */
  readonly provider: object;
  readonly useCache: boolean;
  readonly dispose: boolean;
  /** The `this` of the provider's function. */
  readonly receiver: { hatch: Callable } | undefined;
  #recipe: Recipe | undefined;

  constructor(provider: object, useCache = true, dispose = true) {
    this.provider = provider;
    this.useCache = useCache;
    this.dispose = dispose;
    this.receiver = typeof provider === "function"
      ? undefined
      : provider as { hatch: Callable };
  }

  get recipe(): Recipe {
    // A method is looked up each time, as a test may have stubbed it.
    if (this.receiver) return recipeOf(this.receiver.hatch);
    return this.#recipe ??= recipeOf(this.provider as Callable);
  }

  toString(): string {
    return `Egg(${nameOf(this.provider)})`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this}`;
  }
}

/** Checks what a user gave as a provider and its options. */
export function declare(
  provider: unknown,
  options?: EggOptions,
  place?: Place,
  label = "an egg",
): Declaration {
  if (options !== undefined) checkEggOptions(options, place);
  if (provider instanceof Declaration) {
    if (!options) return provider;
    const { useCache = provider.useCache, dispose = provider.dispose } =
      options;
    return new Declaration(provider.provider, useCache, dispose);
  }
  if (
    typeof provider === "function" ||
    isObject(provider) && typeof provider.hatch === "function"
  ) return new Declaration(provider, options?.useCache, options?.dispose);

  ignore(provider);
  const advice = provider === undefined
    ? "Look for an import cycle, or a use before the definition."
    : "Pass a function, a class or an object with a hatch method: getDb, not getDb(), and () => value, not value. A new Egg works only with the copy of Egg that made it.";
  throw fault(
    "invalid",
    `Cannot declare ${label}: ${
      describe(provider)
    } is not a provider. ${advice}`,
    place,
  );
}

/** What errors call a provider. */
export function nameOf(subject: unknown, fallback = "anonymous"): string {
  const provider = subject instanceof Declaration ? subject.provider : subject;
  const named = typeof provider === "function"
    ? provider
    : Object(provider).constructor;
  return typeof named?.name === "string" && named.name || fallback;
}

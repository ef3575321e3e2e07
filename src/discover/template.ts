/**
 * `Egg(requireRole("admin"))` gives a new function in every call, which no cache
 * could key. A template stands for all that one egg gives with the same text, so
 * that they share a plan, and keeps none of them alive.
 */
import { type Callable, flavorOf, sourceOf } from "../values.ts";
import { isKnown, keep, readRecipe } from "./recipes.ts";
import type { Parameter, Recipe } from "./recipe.ts";

/** A call, which knows the function that each template stands for in it. */
export interface HasClosures {
  readonly closures: Map<object, Callable> | undefined;
}

const MAX_TEMPLATES = 8;

/** The template for a provider, if it seems to have been made just now. */
export function findTemplate(
  templates: Recipe[],
  { binding }: Parameter,
  provider: object,
): Callable | undefined {
  const { argument } = binding!.call!;
  const mayBeNew = argument.includes("(") || argument.includes("=>");
  if (!mayBeNew || typeof provider !== "function" || isKnown(provider)) {
    return undefined;
  }

  const source = sourceOf(provider);
  for (const known of templates) {
    if (known.source === source && known.handle.name === provider.name) {
      return known.handle;
    }
  }
  const recipe = templates.length < MAX_TEMPLATES &&
    createTemplate(provider as Callable);
  if (!recipe) return undefined;
  templates.push(keep(recipe));
  return recipe.handle;
}

function createTemplate(closure: Callable): Recipe | undefined {
  let recipe: Recipe;
  try {
    recipe = readRecipe(closure);
  } catch {
    // Compiling reports it, with its path.
    return undefined;
  }
  const { isCertain, gives, signature, parameters } = recipe;
  if (!isCertain || gives === "instance" || signature!.forwards) {
    return undefined;
  }

  const handle = createForwarder(closure.name, flavorOf(closure));
  // The next closure's variables may hold other providers.
  for (const parameter of parameters) parameter.isFixed = false;
  return {
    ...recipe,
    handle,
    fn: handle,
    author: handle,
    isCalledOnCall: true,
  };
}

function createForwarder(name: string, flavor: string): Callable {
  function template(this: unknown, ...args: unknown[]): unknown {
    return (this as HasClosures).closures!.get(template)!(...args);
  }
  return Object.defineProperties(template, {
    name: { value: name },
    [Symbol.toStringTag]: { value: flavor },
  });
}

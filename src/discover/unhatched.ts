import { fault, type Place } from "../errors.ts";
import { isBytecode } from "../read/signature.ts";
import { ignore } from "../values.ts";
import { nameOf } from "./declaration.ts";
import { isLowered, movesDefaults } from "./minified/lowered.ts";
import type { Recipe } from "./recipe.ts";

export const LOW_TARGET =
  "the build target is too low, and has moved parameters into the body. Build for ES2018 or later.";

export const NO_SOURCE =
  "it is compiled to bytecode, as by Hermes or bytenode, so its parameters cannot be read. Keep its source, or use a table and providers that take no parameters.";

/** The error for an `Egg(…)` that is no default of a function being hatched. */
export function unhatched(
  subject: unknown,
  site?: Place & { readonly recipe: Recipe },
): Error {
  ignore(subject);
  const name = nameOf(subject) || "anonymous";
  const message = `Cannot hatch Egg(${name}): ${explain(site?.recipe)}`;
  return fault("unhatched", message, site);
}

/** The cause that the function being hatched, if there is one, points to. */
function explain(recipe: Recipe | undefined): string {
  if (!recipe) {
    return "no hatched function is being called. Wrap this one in hatchEggs; in a table or an option, write the provider alone; in a class, put the egg in the constructor's parameters, not in a field. If it is hatched, an async wrapper or decorator is in between, the build target is below ES2018, or Egg is loaded twice.";
  }
  const { signature, source, gives } = recipe;
  if (!signature) {
    return "a table's function has no eggs of its own. Put the provider in the table, or hatch the helper that it calls.";
  }
  if (isBytecode(source)) return NO_SOURCE;
  if (isLowered(source) || movesDefaults(source)) {
    return LOW_TARGET;
  }
  if (gives === "instance") {
    return signature.callees.includes("super")
      ? `super() reached an egg of the parent class, or a field has one. Declare it in this constructor's parameters, and pass it to super(…).`
      : "it is in a field or in a body of the class. An egg goes in the constructor's parameters, not in a field, as the whole default of one.";
  }
  if (signature.forwards) {
    return "a wrapper, a decorator or bind is between hatchEggs and the function. Make hatchEggs the innermost, or use a table. A build below ES2018 adds such a wrapper too.";
  }
  return "it is in a body, in an unhatched helper, or only part of a default. Make it the whole default of a parameter, and build for ES2018 or later.";
}

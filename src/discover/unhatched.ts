import { fault, type HasPath } from "../errors.ts";
import { isBytecode } from "../read/signature.ts";
import { ignore } from "../promises.ts";
import { nameOf } from "./declaration.ts";
import { isLowered, movesDefaults } from "./builds/lowered.ts";
import type { FunctionInfo } from "./info.ts";

export const LOW_TARGET =
  "the build target is too low, and has moved defaults into the body. Build for ES2018 or later.";

export const NO_SOURCE =
  "its parameters cannot be read, as it is compiled to bytecode. Keep its source, or use a table.";

/** The error for an `Egg(…)` that is no default of a function being hatched. */
export function unhatched(
  argument: unknown,
  node?: HasPath & { readonly info: FunctionInfo },
): Error {
  ignore(argument);
  const name = nameOf(argument) || "anonymous";
  const message = `Cannot hatch Egg(${name}): ${explain(node?.info)}`;
  return fault("unhatched", message, node);
}

/**
 * The likeliest cause. `info` is that of the function being called, if one is.
 */
function explain(info: FunctionInfo | undefined): string {
  if (!info) {
    return "no hatched function is being called. Wrap this one in hatchEggs. In a table or an option, write the provider alone. An egg goes in the constructor's parameters, not in a field. Or else look for an async wrapper or decorator, a build below ES2018, or a second copy of Egg.";
  }
  const { signature, source, returns } = info;
  if (!signature) {
    return "a table's function has no eggs of its own. Put the provider in the table, or hatch the helper that it calls.";
  }
  if (isBytecode(source)) return NO_SOURCE;
  if (isLowered(source) || movesDefaults(source)) {
    return LOW_TARGET;
  }
  if (returns === "instance") {
    return signature.callees.includes("super")
      ? `super() reached it, or it is in a field. Declare it in the constructor's parameters, and pass it to super(…).`
      : "it is in a body or a field. An egg goes in the constructor's parameters, not in a field.";
  }
  if (signature.forwards) {
    return "a wrapper, a decorator or bind is in between, or a build below ES2018. Make hatchEggs the innermost, or use a table.";
  }
  return "it is in a body, in an unhatched helper, or only part of a default. Make it the whole default of a parameter, and build for ES2018 or later.";
}

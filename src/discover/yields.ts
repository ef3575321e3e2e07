import { type AnyGenerator, tagOf } from "../values.ts";
import { cannotCatchWhenLowered } from "./builds/lowered.ts";
import type { FunctionInfo } from "./info.ts";

/**
 * Whether a generator has no `try` or `using` around its `yield`. Throwing an
 * error into such a one would skip its cleanup. `wasPromised` says that its
 * provider gave it through a promise.
 */
export function cannotCatch(
  { signature, sourceFn, source }: FunctionInfo,
  generator: AnyGenerator,
  wasPromised: boolean,
): boolean {
  if (!signature) return false;
  if (tagOf(sourceFn).includes("Generator")) return signature.cannotCatch;

  // A compiled async generator is a plain object that is returned at once. Any
  // other result came from a helper that only looked like a compiler's.
  const isCompiled = !wasPromised && !tagOf(generator).includes("Generator");
  return isCompiled && cannotCatchWhenLowered(source);
}

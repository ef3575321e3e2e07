import { type AnyGenerator, flavorOf } from "../values.ts";
import { isUnguardedWhenLowered } from "./minified/lowered.ts";
import type { Recipe } from "./recipe.ts";

const lowered = new WeakMap<object, boolean>();

/**
 * Whether a generator has nowhere to receive an error at its `yield`.
 * `wasPromised` says that its provider gave it through a promise.
 */
export function isUnguarded(
  { signature, author, source }: Recipe,
  generator: AnyGenerator,
  wasPromised: boolean,
): boolean {
  if (!signature) return false;
  if (flavorOf(author).includes("Generator")) return signature.isUnguarded;

  // A compiled async generator is a plain object that is returned at once. Any
  // other result came from a helper that only looked like a compiler's.
  if (wasPromised || flavorOf(generator).includes("Generator")) return false;
  if (!lowered.has(signature)) {
    lowered.set(signature, isUnguardedWhenLowered(source));
  }
  return lowered.get(signature)!;
}

/**
 * A strict function drops whatever is passed for its eggs, so it has to show
 * them all. A call that might be an egg in disguise is refused.
 */
import { type Binding, isBytecode, type Signature } from "../read/signature.ts";
import { isNamedLikeEgg } from "./minified/caller.ts";
import { isLowered, movesDefaults } from "./minified/lowered.ts";
import type { Recipe } from "./recipe.ts";
import { LOW_TARGET, NO_SOURCE } from "./unhatched.ts";

/** Finding this out takes a second reading of the whole function. */
const hasMovedDefaults = new WeakMap<Signature, boolean>();

/** Why the function cannot be in a strict call, if it cannot. */
export function findLoophole(recipe: Recipe): string | undefined {
  const { signature, parameters, terms } = recipe;
  if (!signature) return undefined;
  const eggs = new Set(
    parameters.filter(({ role }) => role === "egg").map((egg) => egg.binding),
  );
  const others = signature.parameters
    .filter((binding) => !eggs.has(binding))
    .flatMap((binding) => [binding, ...binding.keys ?? []])
    .filter((binding) => !eggs.has(binding));

  const disguised = others.find(({ callees }) => callees.some(isNamedLikeEgg));
  if (disguised) {
    const name = disguised.name ?? "a pattern";
    return `Egg(…) has to be the whole default of ${name}, and spelled like the others, or a stranger could pass a value in its place.`;
  }
  return terms?.isStrict ? findHidingPlace(recipe, others) : undefined;
}

/** A hatched function's arguments are a stranger's, so no doubt is allowed. */
function findHidingPlace(
  { signature, source }: Recipe,
  others: Binding[],
): string | undefined {
  if (isBytecode(source)) return NO_SOURCE;
  if (signature!.forwards) {
    return isLowered(source)
      ? LOW_TARGET
      : "a strict function cannot be bound, wrapped, hatched already or built below ES2018, nor take ...args, as eggs could hide there. Name its parameters, or use a table.";
  }
  const isMoved = hasMovedDefaults.get(signature!) ?? movesDefaults(source);
  hasMovedDefaults.set(signature!, isMoved);
  if (isMoved) return LOW_TARGET;

  const impostor = others.find(({ hasCall }) => hasCall);
  const name = impostor?.name ?? "a pattern";
  return impostor &&
    `in a strict function, a default that makes a call with arguments has to be a whole Egg(…), and that of ${name} is not. Move that call into the body.`;
}

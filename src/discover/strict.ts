/**
 * A strict function drops whatever is passed for its eggs, so it has to show
 * them all. A call that might be an egg in disguise is refused.
 */
import { sourceOf } from "../values.ts";
import { isLowered, movesDefaults } from "./minified/lowered.ts";
import type { Recipe } from "./recipe.ts";
import { LOW_TARGET } from "./unhatched.ts";

/** Why the function cannot be strict, if it cannot. */
export function findLoophole(
  { signature, parameters, author }: Recipe,
): string | undefined {
  if (!signature) return undefined;
  const source = sourceOf(author);
  if (signature.forwards) {
    return isLowered(source)
      ? LOW_TARGET
      : "a strict function cannot be bound, wrapped or built below ES2018, nor take ...args, as eggs could hide there. Name its parameters, or use a table.";
  }
  if (movesDefaults(source)) return LOW_TARGET;

  const eggs = new Set(
    parameters.filter(({ role }) => role === "egg").map(({ binding }) =>
      binding
    ),
  );
  const impostor = signature.parameters
    .flatMap((own) => eggs.has(own) ? [] : [own, ...own.keys ?? []])
    .find((binding) => binding.hasCall && !eggs.has(binding));
  if (impostor) {
    const name = impostor.name ?? "a pattern";
    return `in a strict function, a default that makes a call with arguments has to be a whole Egg(…), and that of ${name} is not. Move that call into the body.`;
  }
  return undefined;
}

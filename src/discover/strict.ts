/**
 * A strict function drops whatever its caller passes for an egg, so all its
 * eggs have to be known. A default that might contain an unknown one is
 * refused.
 */
import { type Binding, isBytecode, type Signature } from "../read/signature.ts";
import { isNamedLikeEgg } from "./builds/call_site.ts";
import { isLowered, movesDefaults } from "./builds/lowered.ts";
import { eggsOf, type FunctionInfo } from "./info.ts";
import { LOW_TARGET, NO_SOURCE } from "./unhatched.ts";

/**
 * The signatures whose defaults no compiler has moved into the function's body.
 * They are remembered, because checking means parsing the source again.
 */
const haveOwnDefaults = new WeakSet<Signature>();

/** Why the function cannot be in a strict call, if it cannot. */
export function findStrictViolation(info: FunctionInfo): string | undefined {
  const { signature, options } = info;
  if (!signature) return undefined;
  const eggs = new Set(eggsOf(info).map(({ binding }) => binding));
  const others = signature.parameters
    .filter((binding) => !eggs.has(binding))
    .flatMap((binding) => [binding, ...binding.keys ?? []])
    .filter((binding) => !eggs.has(binding));

  const partial = others.find(({ callees }) => callees.some(isNamedLikeEgg));
  if (partial) {
    const name = partial.name ?? "a pattern";
    return `Egg(…) has to be the whole default of ${name}, and spelled like the others, or a caller could replace it.`;
  }
  return options?.strict ? findHiddenEggRisk(info, others) : undefined;
}

/**
 * The hatched function itself gets untrusted arguments, so its rules are
 * tighter.
 */
function findHiddenEggRisk(
  { signature, source }: FunctionInfo,
  others: Binding[],
): string | undefined {
  if (isBytecode(source)) return NO_SOURCE;
  if (signature!.forwards) {
    return isLowered(source)
      ? LOW_TARGET
      : "a strict function cannot take ...args, or be hatched already, bound, wrapped or built below ES2018, as eggs could hide there. Name its parameters, or use a table.";
  }
  if (!haveOwnDefaults.has(signature!) && movesDefaults(source)) {
    return LOW_TARGET;
  }
  haveOwnDefaults.add(signature!);

  const suspicious = others.find(({ mayCallEgg }) => mayCallEgg);
  const name = suspicious?.name ?? "a pattern";
  return suspicious &&
    `in a strict function, a default that is a call with arguments has to be a whole Egg(…), and that of ${name} is not. Move that call into the body.`;
}

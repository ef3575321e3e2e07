/** What the spelling of a callee says about whether it is `Egg`. */
import type { CallSite, Signature } from "../../read/signature.ts";

/** `Egg` as compilers write it: `Egg2`, `Egg$1`, `lib.Egg`, `lib["Egg"]`. */
const EGG = /(?:^|[."'])Egg(?:[$_]?\d+)?["'\])]*$/;

/** Whether a callee is `Egg` by its spelling alone. */
export function isSpelledEgg(callee: string): boolean {
  return EGG.test(callee);
}

/** If the source spells `Egg` out, a call under another name is no egg. */
export function spellsEgg(signature: Signature): boolean {
  return signature.callees.some(isSpelledEgg);
}

/** Whether a call could be `Egg(…)`, under that name or another. */
export function mayBeEgg(call: CallSite): boolean {
  return call.isOpaque || isSpelledEgg(call.callee);
}

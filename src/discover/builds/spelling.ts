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

/** Which callees are taken for `Egg`, and whether that is sure. */
export interface Spelling {
  isEgg(callee: string): boolean;
  readonly isCertain: boolean;
}

export function guessSpelling(signature: Signature): Spelling {
  const isCertain = spellsEgg(signature);
  return { isEgg: isCertain ? isSpelledEgg : isNoBuiltIn, isCertain };
}

/**
 * Rules out `Number(…)` and `Math.max(…)`, but no name that a minifier uses.
 */
function isNoBuiltIn(callee: string): boolean {
  const root = callee.split(".")[0]!;
  return root.length < 4 || !(root in globalThis);
}

/** Whether a call could be `Egg(…)`, under that name or another. */
export function mayBeEgg(call: CallSite): boolean {
  return call.isOpaque || isSpelledEgg(call.callee);
}

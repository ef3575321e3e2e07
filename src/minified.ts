/** Signs that a minifier has renamed a function's variables. */
import type { Signature } from "./signature/signature.ts";
import { type Callable, sourceOf } from "./values.ts";

/** Some tools strip only white space, so the likeliest real names are spared. */
const SHORT = /^(?!db|id|tx|kv|fs|io|ip|ws|s3)..?$/;
const IS_IN_MINIFIED_BUNDLE = !`${(probe: 0) => probe}`.includes("probe");
/** A first key that is bound to one letter: `({ tenantId: e })`. */
const RENAMED_KEY = /^[^(]*\(\{\s*[\w$]{2,}:\s*[\w$]\s*[,=}]/;
/** One letter for both the parameter and a callee: `(e) => t(e)`, `(0, t.f)(e)`. */
const RENAMED_CALL =
  /^(?:async\s*)?\(?[\w$]\)?\s*=>[^]*?(?:(?<![\w$.])[\w$]\(|\(0,\s*[\w$]\.)/;

export function isShort(name = ""): boolean {
  return SHORT.test(name);
}

/** Whether a default may be a call of `Egg` as `e(…)` or `e.Egg(…)`. */
function hasShortEgg({ parameters, spellsEgg }: Signature): boolean {
  return parameters.flatMap((parameter) => parameter.keys ?? parameter)
    .some(({ call }) =>
      spellsEgg ? /^.\.Egg$/.test(call?.callee ?? "") : isShort(call?.callee)
    );
}

export function isMinified(signature: Signature): boolean {
  return IS_IN_MINIFIED_BUNDLE || signature.isMinified ||
    hasShortEgg(signature) ||
    signature.parameters.some(({ call }) => isShort(call?.callee));
}

/**
 * Bun puts white space back, and some tools keep it. A provider may then show
 * no sign of its own, and has to be judged by the functions that depend on it.
 */
export function suggestsMinified(fn: Callable, signature?: Signature): boolean {
  const source = sourceOf(fn);
  return RENAMED_KEY.test(source) ||
    (signature ? hasShortEgg(signature) : RENAMED_CALL.test(source));
}

import { Declaration } from "../discover/mod.ts";

/** The providers that a call replaces. It never changes, so it keys a cache. */
export interface Overrides {
  readonly replacements: ReadonlyMap<object, Declaration>;
  /** The originals that are replaced within one async context only. */
  readonly scoped: ReadonlySet<object>;
}

export const NO_OVERRIDES: Overrides = {
  replacements: new Map(),
  scoped: new Set(),
};

/** The egg to hatch in place of `egg`, which may be `egg` itself. */
export function applyOverride(
  egg: Declaration,
  { replacements }: Overrides,
  path: ReadonlyMap<object, unknown>,
): Declaration {
  const replacement = replacements.get(egg.provider);
  // A replacement that asks for what it replaces gets the original.
  if (!replacement || path.has(replacement.provider)) return egg;
  return new Declaration(replacement.provider, {
    useCache: egg.useCache && replacement.useCache,
    dispose: egg.dispose === false ? false : replacement.dispose ?? egg.dispose,
    perCall: egg.perCall || replacement.perCall,
  });
}

import { Declaration } from "./declaration.ts";
import { DISPOSE } from "./values.ts";

interface Override {
  readonly original: object;
  readonly replacement: Declaration;
}

/** Oldest first. Tests hold a few at most, so a list serves. */
let overrides: readonly Override[] = [];

export function hasOverrides(): boolean {
  return overrides.length > 0;
}

export function addOverride(
  { provider }: Declaration,
  replacement: Declaration,
): Disposable {
  const added: Override = { original: provider, replacement };
  overrides = [...overrides, added];
  return {
    [DISPOSE](): void {
      overrides = overrides.filter((override) => override !== added);
    },
  };
}

/** The egg to hatch in place of `egg`, which may be `egg` itself. */
export function applyOverride(
  egg: Declaration,
  path: ReadonlyMap<object, unknown>,
): Declaration {
  const replacement = overrides
    .findLast(({ original }) => original === egg.provider)?.replacement;
  // A replacement that asks for what it replaces gets the original.
  if (!replacement || path.has(replacement.provider)) return egg;
  return new Declaration(
    replacement.provider,
    egg.useCache && replacement.useCache,
    egg.dispose && replacement.dispose,
  );
}

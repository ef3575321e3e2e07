/** Arguments that keep all defaults but the wanted ones from being evaluated. */
import type { Parameter } from "./recipe.ts";

/** How long an array pattern may be. */
const MAX_ELEMENTS = 64;

/** An object that fits every pattern, and lacks only these keys. */
function createStandIn(absentKeys: ReadonlySet<unknown>): object {
  return new Proxy({}, {
    get(_, key): unknown {
      if (key !== Symbol.iterator) {
        return absentKeys.has(key) ? undefined : STAND_IN;
      }
      return () => Array(MAX_ELEMENTS).fill(STAND_IN).values();
    },
  });
}

export const STAND_IN: object = createStandIn(new Set());

export function argumentsWithout(wanted: readonly Parameter[]): unknown[] {
  const args = Array(wanted.at(-1)!.position + 1).fill(STAND_IN);
  const absentKeys = new Map<number, Set<string>>();
  for (const { position, key } of wanted) {
    if (key === undefined) args[position] = undefined;
    else {
      const keys = absentKeys.get(position) ?? new Set();
      absentKeys.set(position, keys.add(key));
      args[position] = createStandIn(keys);
    }
  }
  return args;
}

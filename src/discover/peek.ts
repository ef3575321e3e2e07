/** Looks at a function's eggs for a check, and leaves no trace for later calls. */
import { initializesFirst } from "../read/signature.ts";
import { sourceOf } from "../values.ts";
import { canProbe, probe } from "./probe.ts";
import type { Parameter, Recipe } from "./recipe.ts";
import type { Request } from "./supply.ts";

export interface Sighting extends Request {
  /** What `Egg(…)` was given the second time. */
  readonly again: unknown;
}

/** What a function's eggs give to `Egg(…)`, where that can be seen safely. */
export function peek(recipe: Recipe): Map<Parameter, Sighting> {
  const sightings = new Map<Parameter, Sighting>();
  const wouldRun = recipe.gives === "instance" &&
    initializesFirst(sourceOf(recipe.author));
  if (!canProbe(recipe) || wouldRun) return sightings;

  let wanted = recipe.parameters.filter(isSafeToEvaluate);
  while (wanted.length > 0) {
    const [first, second] = [probe(recipe, wanted), probe(recipe, wanted)];
    first.forEach((request, at) => {
      sightings.set(wanted[at], { ...request, again: second[at]?.subject });
    });
    // The one after these has thrown.
    wanted = wanted.slice(first.length + 1);
  }
  return sightings;
}

/** `Egg(getDb())` may be a provider that is called by mistake. */
function isSafeToEvaluate({ role, binding }: Parameter): boolean {
  const call = binding?.call;
  return role === "egg" && call !== undefined && !call.readsCall &&
    !/^[\w$.]+\(\)$/.test(call.argument);
}

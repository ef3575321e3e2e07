/** Looks at functions' eggs for a check, and leaves no trace for later calls. */
import { initializesFirst, isBytecode } from "../read/signature.ts";
import { sourceOf } from "../values.ts";
import { movesDefaults } from "./minified/lowered.ts";
import { canProbe, probe, toEgg } from "./probe.ts";
import type { FixedEgg, Parameter, Recipe } from "./recipe.ts";
import type { Request } from "./supply.ts";

/** What a default gave to `Egg(…)`. */
export interface Sighting extends Request {
  /** There is none if that was no provider, or had bad options. */
  readonly fixed: FixedEgg | undefined;
  /** A second look showed another provider. */
  readonly isMadeAnew: boolean;
}

export class Peek {
  readonly #seen = new Map<Recipe, Map<Parameter, Sighting>>();

  /** Those of a function's eggs that can be seen with no risk of running it. */
  at(recipe: Recipe): ReadonlyMap<Parameter, Sighting> {
    const sightings = this.#seen.get(recipe) ?? look(recipe);
    this.#seen.set(recipe, sightings);
    return sightings;
  }
}

/** Whether it may have eggs that its parameter list does not show. */
export function mayHideEggs({ signature, author }: Recipe): boolean {
  if (!signature) return false;
  return signature.forwards || movesDefaults(sourceOf(author));
}

/** Whether it is bound, proxied or bytecode. A built-in's text shows its name. */
export function hidesSource({ signature, fn }: Recipe): boolean {
  if (signature?.kind !== "native") return false;
  const source = sourceOf(fn);
  const isBuiltIn = fn.name !== "" && source.includes(`function ${fn.name}(`);
  return isBytecode(source) || source.includes("[native code]") && !isBuiltIn;
}

function look(recipe: Recipe): Map<Parameter, Sighting> {
  const sightings = new Map<Parameter, Sighting>();
  if (!canProbe(recipe)) return sightings;
  const runsFields = recipe.gives === "instance" &&
    initializesFirst(sourceOf(recipe.author));

  let wanted = runsFields ? [] : recipe.parameters.filter(isSafeToEvaluate);
  while (wanted.length > 0) {
    const requests = probe(recipe, wanted);
    const again = probe(recipe, wanted).map(toEgg);
    requests.forEach((request, at) => {
      const fixed = toEgg(request);
      const isMadeAnew = fixed?.egg.provider !== again[at]?.egg.provider;
      sightings.set(wanted[at]!, { ...request, fixed, isMadeAnew });
    });
    // The one after these has thrown.
    wanted = wanted.slice(requests.length + 1);
  }
  return sightings;
}

/** `Egg(getDb())` may be a provider that is called by mistake. */
function isSafeToEvaluate({ role, binding }: Parameter): boolean {
  const call = binding?.call;
  return role === "egg" && call !== undefined && !call.readsCall &&
    !/^[\w$.]+\(\)$/.test(call.argument);
}

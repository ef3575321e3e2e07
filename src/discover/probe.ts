/**
 * Discovers eggs without running anything. The function is called with a
 * stand-in for every other parameter, so that only the wanted defaults are
 * evaluated, and the last of them abandons it.
 */
import { ignore } from "../values.ts";
import { declare } from "./declaration.ts";
import type { FixedEgg, Parameter, Recipe } from "./recipe.ts";
import { argumentsWithout } from "./stand_in.ts";
import {
  interrupt,
  invoke,
  type Request,
  type Supply,
  type Target,
} from "./supply.ts";

/**
 * What these parameters give to `Egg(…)`. None of them may read another one.
 * The list is shorter if a default throws.
 */
export function probe(recipe: Recipe, wanted: readonly Parameter[]): Request[] {
  const requests: Request[] = [];
  const supply: Supply = {
    values: [],
    target: undefined,
    claimed: 0,
    canGoBack: false,
    onRequest(request): void {
      requests.push(request);
      if (requests.length === wanted.length) interrupt();
    },
    interruption: undefined,
  };
  const target: Target = {
    fn: recipe.author,
    isClass: recipe.gives === "instance",
    eggs: [],
    site: { recipe, path: () => [] },
  };
  try {
    ignore(invoke(supply, target, undefined, argumentsWithout(wanted)));
  } catch {
    // A call meets the same error when it asks for that egg.
  }
  return requests;
}

/** Whether one callee makes all its eggs, so that a probe cannot miscount. */
export function canProbe({ parameters, isCertain }: Recipe): boolean {
  const callees = parameters
    .filter(({ role, binding }) => role === "egg" && binding)
    .map(({ binding }) => binding!.call!.callee);
  return isCertain && new Set(callees).size === 1;
}

/** Whether a probe can read the egg: it is a variable, or a member of one. */
export function isReadable(recipe: Recipe, { binding }: Parameter): boolean {
  const { path, options } = binding!.call!;
  return path !== undefined && path[0] !== "this" && options !== undefined &&
    !recipe.isCalledOnCall && canProbe(recipe);
}

/** The egg that a parameter has now, if a probe can read it. */
export function readEgg(
  recipe: Recipe,
  parameter: Parameter,
): FixedEgg | undefined {
  if (!isReadable(recipe, parameter)) return undefined;
  const [request] = probe(recipe, [parameter]);
  return request && toEgg(request);
}

/** There is no egg if the request has no provider, or bad options. */
export function toEgg({ subject, flags }: Request): FixedEgg | undefined {
  try {
    return { egg: declare(subject, flags), subject };
  } catch {
    return undefined;
  }
}

const probed = new WeakSet<Recipe>();

/** The parameter's egg if it is fixed. Any other has to be asked for. */
export function findFixedEgg(
  recipe: Recipe,
  parameter: Parameter,
): FixedEgg | undefined {
  if (parameter.isFixed && !parameter.fixed && !probed.has(recipe)) {
    probed.add(recipe);
    if (canProbe(recipe)) discoverFixedEggs(recipe);
  }
  return parameter.fixed;
}

function discoverFixedEggs(recipe: Recipe): void {
  const wanted: Parameter[] = [];
  for (const parameter of recipe.parameters) {
    const { role, binding, isFixed } = parameter;
    // Such a default may throw, and the eggs behind it must not open first.
    if (role !== "egg" && binding?.runsCode) break;
    if (role === "egg" && isFixed) wanted.push(parameter);
  }
  if (wanted.length === 0) return;
  probe(recipe, wanted).forEach((request, at) => {
    // If it is no provider yet, an earlier one may still assign it.
    wanted[at]!.fixed = toEgg(request);
  });
}

/** Whether the parameter's variable now holds something other than `subject`. */
export function hasChanged(
  recipe: Recipe,
  parameter: Parameter,
  subject: unknown,
): boolean {
  const [request] = probe(recipe, [parameter]);
  return request !== undefined && request.subject !== subject;
}

/** Has every later call ask for this egg. */
export function distrust(parameter: Parameter): void {
  parameter.isFixed = false;
  parameter.fixed = undefined;
}

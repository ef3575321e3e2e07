/**
 * Discovers eggs without running anything. The function is called with a
 * stand-in for every other parameter, so that only the wanted defaults are
 * evaluated, and the last of them abandons it.
 */
import { ignore } from "../values.ts";
import { declare } from "./declaration.ts";
import type { FixedEgg, Parameter, Recipe } from "./recipe.ts";
import {
  interrupt,
  invoke,
  type Request,
  type Supply,
  type Target,
} from "./supply.ts";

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

const STAND_IN = createStandIn(new Set());

function argumentsWithout(wanted: readonly Parameter[]): unknown[] {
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
    onRequest(request): unknown {
      requests.push(request);
      return requests.length < wanted.length ? STAND_IN : interrupt();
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
  probe(recipe, wanted).forEach(({ subject, flags }, at) => {
    try {
      wanted[at]!.fixed = { egg: declare(subject, flags), subject };
    } catch {
      // It is no provider yet, but an earlier one may still assign it.
    }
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

import type { Fault, Given } from "../compile/mod.ts";
import { isKnown, type Recipe, recipeOf } from "../discover/mod.ts";
import { EggHatchingError, fault, formatPath } from "../errors.ts";
import { checkOptions } from "../options.ts";
import { isObject } from "../values.ts";
import { toMermaid } from "./check/mermaid.ts";
import { Survey } from "./check/survey.ts";
import { currentScope, overridesIn } from "./override.ts";
import type { CheckOptions, EggGraph } from "./types/mod.ts";

/**
 * Finds the faults of wiring that calls of these functions would meet, without
 * running a provider or a body. It throws one error that lists them all, or else
 * returns the graph. `targets` is a hatched function, or an array or object in
 * which other values are passed over, such as a module.
 *
 * @example
 * ```ts
 * import { checkEggs, Egg, EggHatchingError, hatchEggs } from "@egg/egg";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const getApi = ({ token }: { token: string }) => ({ token });
 * const getRepo = (api = Egg(getApi)) => api;
 * const sync = hatchEggs({ repo: getRepo }, ({ repo }) => repo);
 *
 * assertThrows(() => checkEggs({ sync }), EggHatchingError, '"token"');
 *
 * const { nodes } = checkEggs({ sync }, { given: ["token"] });
 * assertEquals(nodes.map(({ name }) => name), ["sync", "getRepo", "getApi"]);
 * ```
 */
export function checkEggs(
  targets: object,
  options: CheckOptions = {},
): EggGraph {
  checkOptions(options, { given: ["an array of keys", isListOfKeys] });
  const found = findHatched(targets);
  if (found.size === 0) {
    throw fault(
      "invalid",
      "Cannot check: there is no hatched function. Pass one, or an array or object of them.",
    );
  }

  const survey = new Survey(overridesIn(currentScope()));
  const reports = new Map<string, Fault>();
  for (const [recipe, key] of found) {
    const given = givenTo(recipe, options.given);
    const where = key ? `${key}: ` : "";
    for (const each of survey.check(recipe, key, given, found.size === 1)) {
      const path = formatPath(each.path);
      reports.set(`${where}${each.message}\n  Path: ${path}`, each);
    }
  }
  if (reports.size > 0) throw listFaults(reports);

  const nodes = [...survey.drawing.nodes.values()];
  const edges = [...survey.drawing.edges.values()];
  const graph = { nodes, edges, warnings: survey.warnings.all };
  // Not enumerable, so that the graph is plain data to compare, clone and print.
  const value = (): string => toMermaid(nodes, edges);
  return Object.defineProperty(graph, "toMermaid", { value }) as never;
}

function isListOfKeys(value: unknown): boolean {
  return Array.isArray(value) && value.every((key) => typeof key === "string");
}

/** Each hatched function's recipe, with its first key if it has one. */
function findHatched(targets: unknown): Map<Recipe, string> {
  const hasKeys = typeof targets === "object" && !Array.isArray(targets);
  const entries = isObject(targets) && hasKeys
    ? Object.entries(targets)
    : [targets].flat().map((target) => ["", target] as const);

  const found = new Map<Recipe, string>();
  for (const [key, target] of entries) {
    if (typeof target !== "function" || !isKnown(target)) continue;
    const recipe = recipeOf(target);
    if (recipe.terms && !found.has(recipe)) found.set(recipe, key);
  }
  return found;
}

/** A caller that passes these keys and the function's own names, and no mock. */
function givenTo(recipe: Recipe, listed: readonly string[] | undefined): Given {
  const { parameters, terms } = recipe;
  const keys = new Set(listed);
  const eggPositions = new Set<number>();
  for (const { role, key, position, binding } of parameters) {
    if (role === "egg" && key === undefined) eggPositions.add(position);
    // What `context` gives is a guess, which a list makes needless.
    const guess = listed ? undefined : binding?.name;
    const name = terms!.hasContext ? guess : key;
    if (role === "name" && name !== undefined) keys.add(name);
  }
  return {
    has: (position, key) =>
      key === undefined ? !eggPositions.has(position) : keys.has(key),
    keysAt: () => [...keys],
  };
}

function listFaults(reports: Map<string, Fault>): EggHatchingError {
  const { code, path } = [...reports.values()][0]!;
  const heading = reports.size > 1 ? [`Found ${reports.size} faults.`] : [];
  const message = [...heading, ...reports.keys()].join("\n\n");
  return Object.assign(new EggHatchingError(code, message), { path });
}

import type { GivenArguments } from "../compile/mod.ts";
import { type FunctionInfo, infoOf, isKnown } from "../discover/mod.ts";
import { EggHatchingError, fault } from "../errors.ts";
import { checkOptions, type Rule } from "../options.ts";
import { toMermaid } from "../check/mermaid.ts";
import { Checker } from "../check/checker.ts";
import { currentScope, overridesIn } from "./override.ts";
import type { CheckOptions, EggGraph } from "../types/mod.ts";

const KEYS: Rule = [
  "an array of keys",
  (value) =>
    Array.isArray(value) && value.every((key) => typeof key === "string"),
];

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
 * const job = hatchEggs.with({ strict: true });
 * const getApi = ({ token }: { token: string }) => ({ token });
 * const getRepo = (api = Egg(getApi)) => api;
 * const sync = job({ repo: getRepo }, ({ repo }) => repo);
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
  checkOptions(options, { given: KEYS });
  const found = findHatched(targets);
  if (found.size === 0) {
    throw fault(
      "invalid",
      "Cannot check: there is no hatched function. Pass one, or an array or object of them.",
    );
  }

  const checker = new Checker(overridesIn(currentScope()));
  const reports = new Map<string, EggHatchingError>();
  for (const [info, key] of found) {
    const given = givenTo(info, options.given);
    const where = key ? `${key}: ` : "";
    for (const each of checker.check(info, key, given, found.size === 1)) {
      reports.set(where + each.message, each);
    }
  }
  if (reports.size > 0) throw listFaults(reports);

  const nodes = [...checker.drawing.nodes.values()];
  const edges = [...checker.drawing.edges.values()];
  const graph = { nodes, edges, warnings: [...checker.warnings.all.values()] };
  // Not enumerable, so that the graph is plain data to compare, clone and
  // print.
  const value = (): string => toMermaid(nodes, edges);
  return Object.defineProperty(graph, "toMermaid", { value }) as never;
}

/** Each hatched function, with its first key if it has one. */
function findHatched(targets: unknown): Map<FunctionInfo, string> {
  const entries = typeof targets === "object" && !Array.isArray(targets)
    ? Object.entries(targets ?? {})
    : [targets].flat().map((target) => ["", target] as const);

  const found = new Map<FunctionInfo, string>();
  for (const [key, target] of entries) {
    if (typeof target !== "function" || !isKnown(target)) continue;
    const info = infoOf(target);
    if (info.options && !found.has(info)) found.set(info, key);
  }
  return found;
}

/**
 * Stands for a caller that passes these keys and the function's own, and
 * replaces no egg.
 */
function givenTo(
  info: FunctionInfo,
  listed: readonly string[] | undefined,
): GivenArguments {
  const { parameters, options } = info;
  const keys = new Set(listed);
  const eggPositions = new Set<number>();
  for (const { role, key, position, binding } of parameters) {
    if (role === "egg" && key === undefined) eggPositions.add(position);
    // Without a list, `context` is taken to give the names of the parameters.
    const guess = listed ? undefined : binding?.name;
    const name = options!.context ? guess : key;
    if (role === "name" && name !== undefined) keys.add(name);
  }
  return {
    has: (position, key) =>
      key === undefined ? !eggPositions.has(position) : keys.has(key),
    keysAt: () => [...keys],
  };
}

function listFaults(reports: Map<string, EggHatchingError>): EggHatchingError {
  const { code, path } = [...reports.values()][0]!;
  const heading = reports.size > 1 ? [`Found ${reports.size} faults.`] : [];
  const message = [...heading, ...reports.keys()].join("\n\n");
  return Object.assign(new EggHatchingError(code, message), { path });
}

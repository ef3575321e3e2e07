import type { Mode } from "./mode.ts";
import { declare } from "./declaration.ts";
import { fault } from "./errors.ts";
import { checkHatchOptions } from "./options.ts";
import { planFromTable } from "./plan.ts";
import { Recipe } from "./recipe.ts";
import { holdStreams } from "./streams.ts";
import type { HatchEggs, HatchOptions } from "./api/types/mod.ts";
import { type Callable, describe, isObject, type Keyed } from "./values.ts";
import { wrap } from "./wrapper.ts";

/**
 * Makes a function whose eggs are opened before each call and closed after it.
 *
 * @example Eggs as defaults
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const log: string[] = [];
 * function* getLog() {
 *   yield log;
 *   log.push("closed");
 * }
 *
 * const work = hatchEggs((job: string, log = Egg(getLog)) => log.push(job));
 * await work("report");
 * assertEquals(log, ["report", "closed"]);
 * ```
 *
 * @example Eggs in a table
 * ```ts
 * import { hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const getUrl = ({ tenantId }: { tenantId: string }) => `/${tenantId}`;
 * const link = hatchEggs({ url: getUrl }, ({ url }) => `${url}/report`);
 * assertEquals(await link({ tenantId: "acme" }), "/acme/report");
 * ```
 *
 * @example As a decorator
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const getNames = () => new Map([[1, "Ada"]]);
 * class Users {
 *   @hatchEggs
 *   async nameOf(id: number, names = Egg(getNames)) {
 *     return names.get(id);
 *   }
 * }
 * assertEquals(await new Users().nameOf(1), "Ada");
 * ```
 */
export const hatchEggs: HatchEggs = Object.assign(configure({}), {
  sync: createHatcher(modeOf({}, true)),
}) as HatchEggs;

function configure(options: HatchOptions): unknown & object {
  return Object.assign(createHatcher(modeOf(options)), {
    with(more: HatchOptions): object {
      checkHatchOptions(more);
      return configure({ ...options, ...more });
    },
  });
}

function modeOf(options: HatchOptions, isSync = false): Mode {
  const { concurrent = false, cleanupTimeout, holdStreams: holds } = options;
  return {
    isSync,
    isConcurrent: concurrent,
    // A stale provider could not be taken back once others had started.
    prefetches: !concurrent,
    cleanupTimeout,
    handOver: holds ? holdStreams(Object(holds).idleTimeout) : undefined,
  };
}

/** Tells the forms apart by their arguments. */
function createHatcher(mode: Mode): Callable {
  function hatch(fn: unknown, table?: Keyed, key?: unknown): Callable {
    if (typeof fn !== "function") throw refuse(describe(fn));
    const plan = table && planFromTable(
      Object.keys(table).map((key) => [
        key,
        declare(table[key], undefined, undefined, `"${key}"`),
      ]),
    );
    const name = fn.name || (typeof key === "string" ? key : "");
    return wrap(new Recipe(fn as Callable, plan), mode, name);
  }

  return (first, second, third) => {
    if (typeof second === "function") {
      if (
        describe(first) !== "an object" || Symbol.iterator in (first as Keyed)
      ) {
        throw refuse(`${describe(first)} as a table`);
      }
      return hatch(second, first as Keyed);
    }
    if (isObject(second)) {
      const { kind, name } = second;
      if (kind === "method") return hatch(first, undefined, name);
      if (kind === "field") return (fn: unknown) => hatch(fn, undefined, name);
      throw refuse(kind ? `a ${kind}` : "these arguments");
    }
    // `list.map(hatchEggs)` passes an index here, and a legacy decorator a key.
    if (second === undefined || typeof second === "number") return hatch(first);
    const descriptor = third as PropertyDescriptor | undefined;
    return {
      ...descriptor,
      value: hatch(descriptor?.value, undefined, second),
    };
  };
}

function refuse(what: string): Error {
  return fault(
    "invalid",
    `Cannot hatch ${what}: write hatchEggs(fn), hatchEggs({ name: provider }, fn), or @hatchEggs on a method or, with standard decorators, a function field. Options go in hatchEggs.with(options).`,
  );
}

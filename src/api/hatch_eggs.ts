import {
  createInfo,
  type Declaration,
  declare,
  type Options,
  parametersOfTable,
  readInfo,
} from "../discover/mod.ts";
import { fault } from "../errors.ts";
import {
  type Callable,
  describe,
  isObject,
  type Keyed,
  sourceOf,
} from "../values.ts";
import { createHatched } from "./hatched.ts";
import { addOptions, DEFAULT_OPTIONS } from "./options.ts";
import type { HatchEggs, HatchOptions } from "../types/mod.ts";

/**
 * Makes a function whose eggs are opened before each call and closed after it.
 * It takes a function, a table and a function, or a method to decorate: see
 * {@linkcode Forms}.
 *
 * **By itself it trusts the caller, whose arguments replace eggs.** For whatever
 * a framework or a client calls, give {@linkcode Hatcher.with hatchEggs.with} a
 * `context` or `strict: true`. {@linkcode HatchEggs.sync hatchEggs.sync} makes
 * functions that return no promise.
 *
 * @example A route
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const route = hatchEggs.with({ context: (request: Request) => ({ request }) });
 * const getUrl = ({ request }: { request: Request }) => new URL(request.url);
 *
 * const echo = route((request, url = Egg(getUrl)) => {
 *   return new Response(`${request.method} ${url.pathname}`);
 * });
 * const response = await echo(new Request("http://localhost/tea"));
 * assertEquals(await response.text(), "GET /tea");
 * ```
 *
 * @example A job
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 *
 * const lines: string[] = [];
 * function* getLog() {
 *   try {
 *     yield lines;
 *   } finally {
 *     lines.push("closed");
 *   }
 * }
 *
 * const job = hatchEggs.with({ strict: true });
 * const work = job(({ task }: { task: string }, log = Egg(getLog)) => {
 *   log.push(task);
 * });
 * await work({ task: "report" });
 * assertEquals(lines, ["report", "closed"]);
 * ```
 */
export const hatchEggs: HatchEggs = Object.assign(
  createHatcher(DEFAULT_OPTIONS),
  { sync: createHatcher({ ...DEFAULT_OPTIONS, isSync: true }) },
) as unknown as HatchEggs;

function createHatcher(options: Options): Callable {
  const hatcher: Callable = (first, second, third) =>
    hatchAnyForm(options, first, second, third);
  return Object.assign(hatcher, {
    with: (more: HatchOptions) => createHatcher(addOptions(options, more)),
  });
}

/** Tells the forms apart by their arguments. */
function hatchAnyForm(
  options: Options,
  first: unknown,
  second: unknown,
  third: unknown,
): unknown {
  if (typeof second === "function") {
    return hatchTable(options, first, second as Callable);
  }
  if (isObject(second)) {
    const { kind, name } = second;
    if (kind === "method") return hatchFunction(options, first, name);
    if (kind !== "field") {
      throw cannotHatch(kind ? `a ${kind}` : "these arguments");
    }
    return (fn: unknown) => hatchFunction(options, fn, name);
  }
  // `list.map(hatchEggs)` passes an index here, and a legacy decorator a key.
  if (second === undefined || typeof second === "number") {
    return hatchFunction(options, first);
  }
  const descriptor = third as PropertyDescriptor | undefined;
  const value = hatchFunction(options, descriptor?.value, second);
  return { ...descriptor, value };
}

function hatchFunction(options: Options, fn: unknown, key?: unknown): Callable {
  if (isObject(fn) && fn[Symbol.toStringTag as never] === "Descriptor") {
    throw fault(
      "invalid",
      "Cannot decorate with @hatchEggs: this build uses the 2018 draft of decorators, so set experimentalDecorators in tsconfig.json.",
    );
  }
  if (typeof fn !== "function") throw cannotHatch(describe(fn));
  const info = readInfo(fn as Callable);
  if (/^class\b(?!\s*\()/.test(sourceOf(fn))) throw cannotHatch("a class");
  const name = fn.name || (typeof key === "string" ? key : "");
  return createHatched(info, options, name);
}

function hatchTable(options: Options, table: unknown, fn: Callable): Callable {
  const what = describe(table);
  if (what !== "an object" || Symbol.iterator in (table as object)) {
    throw cannotHatch(`${what} as a table`);
  }
  const eggs = Object.entries(table as Keyed).map((
    [key, provider],
  ): [string, Declaration] => [
    key,
    declare(provider, undefined, undefined, `"${key}"`),
  ]);
  return createHatched(
    createInfo(fn, parametersOfTable(eggs)),
    options,
    fn.name,
  );
}

function cannotHatch(what: string): Error {
  return fault(
    "invalid",
    `Cannot hatch ${what}: write hatchEggs(fn), hatchEggs(table, fn), or @hatchEggs on a method or, with standard decorators, a function field. Options go in hatchEggs.with(options).`,
  );
}

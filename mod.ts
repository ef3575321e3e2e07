/**
 * Dependency injection by parameter default, in the manner of FastAPI's
 * `Depends`. A provider opens something, a hatched function uses it, and Egg
 * closes it when the call ends.
 *
 * @example
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 *
 * function* getDb() {
 *   const db = new DatabaseSync(":memory:");
 *   try {
 *     yield db;
 *   } finally {
 *     db.close();
 *   }
 * }
 *
 * const double = hatchEggs((n: number, db = Egg(getDb)) => {
 *   return db.prepare("SELECT ? * 2 AS result").get(n)?.result;
 * });
 * assertEquals(await double(21), 42);
 * ```
 *
 * @module
 */
export { checkEggs } from "./src/api/check_eggs.ts";
export { Egg } from "./src/api/egg.ts";
export { EggHatchingError, type EggHatchingErrorCode } from "./src/errors.ts";
export { hatchEggs } from "./src/api/hatch_eggs.ts";
export { Nest } from "./src/api/nest.ts";
export type {
  CheckOptions,
  EggGraph,
  EggGraphEdge,
  EggGraphNode,
  EggOptions,
  EggWarning,
  Hatcher,
  HatchOptions,
  Provider,
  Tracer,
  ValueOf,
} from "./src/api/types/mod.ts";

// A declaration file has to be able to name these for what its module exports.
export type {
  ArgsOf,
  Around,
  AtLeast,
  Egg as EggDeclaration,
  EggConstructor,
  Forms,
  Given,
  HatchEggs,
  Opened,
  Values,
} from "./src/api/types/mod.ts";

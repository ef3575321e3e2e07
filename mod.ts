/**
 * FastAPI's `Depends` for TypeScript. Name a provider as a parameter's default,
 * and you get its value: typed, opened before the call and closed after it.
 *
 * **If a framework or a client calls a function, create it with `context` or
 * `strict: true`.** Plain {@linkcode hatchEggs} lets its caller replace any egg,
 * the logged-in user included.
 *
 * A provider takes the caller's values by key, in its first parameter, and other
 * providers as {@linkcode Egg} defaults. That survives minifying. Build for
 * ES2018 or later. Code after a bare `yield` runs even if the call fails, so a
 * provider that commits needs a `try` around its `yield`.
 *
 * ```ts
 * import { Egg, hatchEggs } from "@egg/egg";
 * import { assertEquals, assertRejects } from "@std/assert";
 *
 * const route = hatchEggs.with({ context: (request: Request) => ({ request }) });
 *
 * function* getDb() {
 *   const db = new Map([["s3cret", { name: "Ada", isAdmin: false }]]);
 *   try {
 *     yield db; // the call runs here
 *   } finally {
 *     db.clear();
 *   }
 * }
 *
 * function getUser({ request }: { request: Request }, db = Egg(getDb)) {
 *   const user = db.get(request.headers.get("x-token") ?? "");
 *   if (!user) throw new Error("Unauthorized");
 *   return user;
 * }
 *
 * function requireAdmin(user = Egg(getUser)) {
 *   if (!user.isAdmin) throw new Error("Forbidden");
 * }
 * const admin = route.with({ before: [requireAdmin] });
 *
 * const whoAmI = route((_request, user = Egg(getUser)) => new Response(user.name));
 * const purge = admin(() => new Response("Purged"));
 *
 * const headers = { "x-token": "s3cret" };
 * const request = new Request("http://localhost/", { headers });
 * assertEquals(await (await whoAmI(request)).text(), "Ada");
 * await assertRejects(() => purge(request), Error, "Forbidden");
 *
 * // In a test:
 * const root = Egg.value({ name: "Root", isAdmin: true });
 * const response = await Egg.override(getUser, root, () => purge(request));
 * assertEquals(await response.text(), "Purged");
 * ```
 *
 * | For | Use |
 * | --- | --- |
 * | Routes, guards and other options | {@linkcode Hatcher.with hatchEggs.with} |
 * | A transaction that is lent to a callback | {@linkcode EggConstructor.around Egg.around} |
 * | A pool that outlives the call | {@linkcode Nest} |
 * | An object that you have already | {@linkcode EggConstructor.value Egg.value} |
 * | A fake in a test | {@linkcode EggConstructor.override Egg.override} |
 * | A call that returns no promise | {@linkcode HatchEggs.sync hatchEggs.sync} |
 * | Faults of wiring, before any call | {@linkcode checkEggs} |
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
} from "./src/types/mod.ts";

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
} from "./src/types/mod.ts";

/**
 * The second stage. From a function and its signature, it finds out which
 * parameters are eggs, which providers those have, and which parameters are
 * filled by name. Later stages import only this file.
 *
 * The source shows `Egg(getDb)`, but not which function `getDb` is. To learn
 * that, the function is called, and `Egg(…)` interrupts it (`inject.ts`). There
 * are three ways:
 *
 * - A probe passes placeholders, and can be made at any time (`probe.ts`).
 * - A question passes the call's real values, as the egg may use them
 *   (`question.ts`).
 * - A trial is a question for code in which `Egg` has another name
 *   (`builds/trial.ts`).
 *
 * `builds/` has every guess about what a minifier or a compiler did to a
 * function.
 */
export * from "./declaration.ts";
export * from "./info.ts";
export * from "./inject.ts";
export * from "./preview.ts";
export * from "./probe.ts";
export * from "./question.ts";
export * from "./registry.ts";
export * from "./strict.ts";
export * from "./yields.ts";
export { createParameter, parametersOfTable } from "./parameters.ts";
export { noteOwnName } from "./builds/call_site.ts";
export * from "./builds/names.ts";
export type { Revision } from "./builds/trial.ts";

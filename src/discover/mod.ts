/**
 * The second stage. From a function and its signature, it finds out which
 * parameters are eggs, which eggs those are, and which are filled by name.
 * Later stages import only this file, and so never meet `minified/`.
 */
export * from "./declaration.ts";
export * from "./peek.ts";
export * from "./probe.ts";
export * from "./question.ts";
export * from "./recipe.ts";
export * from "./recipes.ts";
export * from "./strict.ts";
export * from "./supply.ts";
export * from "./template.ts";
export * from "./unguarded.ts";
export { createDuty, inputsOfTable } from "./parameters.ts";
export type { Revision } from "./minified/trial.ts";
export { noteOwnName } from "./minified/caller.ts";
export {
  adviseOnName,
  isInDoubt,
  type Sights,
  withUnsureName,
} from "./minified/names.ts";

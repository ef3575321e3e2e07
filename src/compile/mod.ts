/**
 * The third stage. From a hatched function, the names that it is given and the
 * overrides, it makes a plan. It runs no provider and touches no promise.
 */
export { type Given, keyedPositionsOf } from "./caller.ts";
export * from "./compiler.ts";
export { faultAt, findFault, IS_ASYNC, MAX_DEPTH } from "./faults.ts";
export * from "./frame.ts";
export * from "./graph.ts";
export * from "./node.ts";
export { isPartOf, NO_OVERRIDES, type Overrides } from "./overrides.ts";
export type * from "./plan.ts";
export type { Settings } from "./settings.ts";

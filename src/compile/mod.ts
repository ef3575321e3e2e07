/**
 * The third stage. From a hatched function, the arguments that it has and the
 * overrides, it makes a plan: the steps of a call, in order. It runs no
 * provider's body and touches no promise. Start at `plan.ts`, then
 * `compiler.ts`.
 *
 * A lazy egg, or a value of a nest, is opened apart from the call that wants
 * it, by an *attempt*. Each attempt has its own compiler, and adds its nodes to
 * the graph of the call or nest.
 */
export { type GivenArguments, keyedPositionsOf } from "./arguments.ts";
export * from "./compiler.ts";
export { asyncFault, faultAt, MAX_DEPTH } from "./faults.ts";
export * from "./frame.ts";
export * from "./graph.ts";
export * from "./node.ts";
export { NO_OVERRIDES, type Overrides } from "./overrides.ts";
export type * from "./plan.ts";
export type { Settings } from "./settings.ts";

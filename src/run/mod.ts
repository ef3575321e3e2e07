/**
 * The last stage. It takes a plan's steps, stores their values, and cleans up.
 *
 * To follow a plain call, read `call.ts`, then `start.ts`, `arguments.ts`,
 * `plans.ts`, `loop.ts`, `open.ts` and `cleanup.ts`. `features/mod.ts` says
 * which function takes each kind of step, and every feature has a file beside
 * it.
 */
export type { Call } from "./call.ts";
export { SharedValues } from "./features/nest.ts";
export { startAtFirstNext } from "./features/streams/deferred_start.ts";
export { Around } from "./inspect.ts";
export { createProgram, prepareCall, startCall } from "./start.ts";

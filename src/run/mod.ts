/**
 * The last stage. It takes a plan's steps, keeps their values by number, and
 * cleans up. It knows nothing of source text, nor of what a name means.
 */
export type { Asker } from "./attempt.ts";
export { toError } from "./errors.ts";
export { iterateLater } from "./hold/generator.ts";
export { type Lend, Lender } from "./lender.ts";
export { type Loan, NestCall } from "./nest.ts";
export { createProgram, type Program, type RunOptions } from "./program.ts";
export { prepareCall, startCall } from "./start.ts";
export type { Tracer } from "./tracing.ts";

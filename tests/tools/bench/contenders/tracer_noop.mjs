/** The tracer that OpenTelemetry's API gives when no SDK is set up. */
import { trace } from "@opentelemetry/api";
import { traceByHand, traceWithEgg } from "./traced.mjs";

const tracer = trace.getTracer("bench");

export const withEgg = () => traceWithEgg(tracer);
export const byHand = () => traceByHand(tracer);

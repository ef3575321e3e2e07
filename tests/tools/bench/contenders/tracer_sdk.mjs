/** OpenTelemetry's SDK, recording every span and exporting none. */
import { context } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  BasicTracerProvider,
  NoopSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { ledger } from "./services.mjs";
import { traceByHand, traceWithEgg } from "./traced.mjs";

class SpanCounter extends NoopSpanProcessor {
  onEnd() {
    ledger.spans++;
  }
}

// It is global to the process, so the first contender's serves them all.
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

const provider = new BasicTracerProvider({
  spanProcessors: [new SpanCounter()],
});
const tracer = provider.getTracer("bench");

export const withEgg = () => traceWithEgg(tracer);
export const byHand = () => traceByHand(tracer);

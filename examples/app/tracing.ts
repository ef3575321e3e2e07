// With TRACE=1, prints each request's spans. In production, swap the processor
// for a BatchSpanProcessor with your collector's exporter.
import { SpanStatusCode } from "@opentelemetry/api";
import {
  NodeTracerProvider,
  type ReadableSpan,
  type SpanProcessor,
} from "@opentelemetry/sdk-trace-node";
import { config } from "./config.ts";

export const tracer = config.TRACE ? startTracing() : undefined;

function startTracing() {
  const provider = new NodeTracerProvider({ spanProcessors: [treePrinter()] });
  provider.register();
  return provider.getTracer("app");
}

function treePrinter(): SpanProcessor {
  const traces = new Map<string, ReadableSpan[]>();
  return {
    onStart(span) {
      const { traceId } = span.spanContext();
      if (span.parentSpanContext) traces.get(traceId)?.push(span);
      else traces.set(traceId, []);
    },
    onEnd(span) {
      if (span.parentSpanContext) return;
      const { traceId } = span.spanContext();
      console.log(describe(span, traces.get(traceId) ?? []).join("\n"));
      traces.delete(traceId);
    },
    forceFlush: () => Promise.resolve(),
    shutdown: () => Promise.resolve(),
  };
}

/** A line for the span, and indented ones for its descendants in `trace`. */
function describe(span: ReadableSpan, trace: ReadableSpan[], indent = "") {
  const [seconds, nanoseconds] = span.duration;
  const time = (seconds * 1e3 + nanoseconds / 1e6).toFixed(1).padStart(7);
  const failed = span.status.code === SpanStatusCode.ERROR ? " (failed)" : "";
  const lines = [`${time} ms  ${indent}${span.name}${failed}`];
  for (const child of trace) {
    if (child.parentSpanContext?.spanId !== span.spanContext().spanId) continue;
    lines.push(...describe(child, trace, `${indent}  `));
  }
  return lines;
}

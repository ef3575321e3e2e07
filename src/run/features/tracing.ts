/**
 * The option `tracer`: a span for the call, for each opening and for each
 * closing.
 */
import { titleOf } from "../../discover/mod.ts";
import type { Tracer } from "../../types/tracer.ts";
import { describe, isError } from "../../values.ts";
import { addFeature, type Call, type Opening } from "../call.ts";
import type { Resource } from "../cleanup.ts";
import { settle } from "../open.ts";

type Span = Parameters<Parameters<Tracer["startActiveSpan"]>[1]>[0];

/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR = 2;

/** Starts a call inside its span. */
export function traceCall(
  call: Call,
  tracer: Tracer,
  start: (call: Call) => unknown,
): unknown {
  const spans = new Spans(tracer);
  addTracing(call, spans);
  return spans.begin(call, titleOf(call.args.rules.info), () => start(call));
}

/** Gives an attempt spans among those of the call that wants its egg. */
export function continueTracing(
  { cleanup: { observer } }: Call,
  attempt: Call,
): void {
  if (observer) addTracing(attempt, observer as Spans);
}

function addTracing(call: Call, spans: Spans): void {
  const { cleanup } = call;
  cleanup.observer = spans;
  addFeature(call, (inner) => ({
    open(call, step, work) {
      const { node } = step;
      // The call's span serves the body, and a nest traces what it really
      // opens.
      if (!node.parent || node.info.share) return inner.open(call, step, work);
      return spans.begin(node, `open ${node.name}`, (): Opening | undefined => {
        const opening = inner.open(call, step, work);
        if (!opening || "around" in opening || cleanup.isSync) return opening;
        // If the promise gives a generator, that has to start in the span too.
        return {
          step,
          promise: settle(opening),
          resume: (left) => left as Opening | undefined,
        };
      });
    },
    onValue(call, node, value): void {
      spans.end(node);
      inner.onValue(call, node, value);
    },
    onError(call, error, step): void {
      if (step) {
        spans.fail(step.node, error);
        spans.end(step.node);
      }
      inner.onError(call, error, step);
    },
    onEnd(call): void {
      if (cleanup.hasFailed) spans.fail(call, cleanup.error);
      if (call.owner === call) spans.endAll();
      inner.onEnd(call);
    },
  }));
}

/** The spans of one call. Whatever the tracer throws stays in here. */
class Spans {
  readonly #tracer: Tracer;
  /**
   * Those that have not ended, by the call, node or resource that each is
   * about.
   */
  readonly #spans = new Map<object, Span>();

  constructor(tracer: Tracer) {
    this.#tracer = tracer;
  }

  /** Does the work in a new span, which lasts until `end(subject)`. */
  begin<T>(subject: object, name: string, work: () => T): T {
    let outcome: { value: T } | { error: unknown } | undefined;
    function workOnce(): void {
      try {
        outcome ??= { value: work() };
      } catch (error) {
        outcome = { error };
      }
    }
    logIfThrows(() =>
      this.#tracer.startActiveSpan(name, (span) => {
        // A tracer that calls back twice or late has no work left for this
        // span.
        if (outcome) return logIfThrows(() => span.end());
        this.#spans.set(subject, span);
        workOnce();
      })
    );
    // The tracer may have failed before it called back.
    workOnce();
    if ("error" in outcome!) throw outcome.error;
    return outcome!.value;
  }

  beginClosing(resource: Resource, work: () => unknown): unknown {
    const { info, name } = resource.node;
    // Giving a nest's value back closes nothing.
    return info.share ? work() : this.begin(resource, `close ${name}`, work);
  }

  fail(subject: object, error: unknown): void {
    const span = this.#spans.get(subject);
    if (!span) return;
    // Anything else that is thrown may be a value, such as a `Response`.
    const exception = isError(error) ? error : describe(error);
    logIfThrows(() => span.recordException(exception));
    logIfThrows(() => {
      // `_OTHER` is the conventions' name for an error of no known type.
      const [type, message] = typeof exception === "string"
        ? ["_OTHER", exception]
        : [typeOf(exception), exception.message];
      span.setStatus({ code: ERROR, message });
      span.setAttribute?.("error.type", type);
    });
  }

  end(subject: object): void {
    const span = this.#spans.get(subject);
    this.#spans.delete(subject);
    if (span) logIfThrows(() => span.end());
  }

  /** Ends the call's span, and those of any nodes that never got a value. */
  endAll(): void {
    for (const subject of [...this.#spans.keys()].reverse()) this.end(subject);
  }
}

/**
 * `name` is the steadier of the two, but a subclass often leaves it at "Error".
 */
function typeOf({ name, constructor }: Error): string {
  return name === "Error" ? constructor.name || name : name;
}

function logIfThrows(action: () => unknown): void {
  try {
    action();
  } catch (error) {
    console.error("Egg: the tracer failed:", error);
  }
}

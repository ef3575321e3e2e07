import { describe, isError } from "../values.ts";

/** The part of OpenTelemetry's `Tracer` that is used. */
export interface Tracer {
  startActiveSpan(name: string, work: (span: Span) => void): unknown;
}

interface Span {
  recordException(exception: Error | string): unknown;
  setAttribute?(key: string, value: string): unknown;
  setStatus(status: { code: number; message: string }): unknown;
  end(): unknown;
}

/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR = 2;
/** What its conventions call an error of no known type. */
const OTHER_TYPE = "_OTHER";

/** The spans of one call. Whatever the tracer throws stays in here. */
export class Tracing {
  readonly #tracer: Tracer;
  /** The spans that have not ended, by the node or the call that each is for. */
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
    guard(() =>
      this.#tracer.startActiveSpan(name, (span) => {
        // A span that comes twice or late has no work to last for.
        if (outcome) return guard(() => span.end());
        this.#spans.set(subject, span);
        workOnce();
      })
    );
    // The tracer may have failed before it called back.
    workOnce();
    if ("error" in outcome!) throw outcome.error;
    return outcome!.value;
  }

  fail(subject: object, error: unknown): void {
    const span = this.#spans.get(subject);
    if (!span) return;
    // Anything else that is thrown may be a value, such as a `Response`.
    const exception = isError(error) ? error : describe(error);
    guard(() => span.recordException(exception));
    guard(() => {
      const [type, message] = typeof exception === "string"
        ? [OTHER_TYPE, exception]
        : [typeOf(exception), exception.message];
      span.setStatus({ code: ERROR, message });
      span.setAttribute?.("error.type", type);
    });
  }

  end(subject: object): void {
    const span = this.#spans.get(subject);
    this.#spans.delete(subject);
    if (span) guard(() => span.end());
  }

  /** Ends the call's span, and those of any nodes that never got to open. */
  endAll(): void {
    for (const subject of [...this.#spans.keys()].reverse()) this.end(subject);
  }
}

/** A subclass often leaves `name` at "Error", but `name` survives minifying. */
function typeOf({ name, constructor }: Error): string {
  return name === "Error" ? constructor.name || name : name;
}

function guard(action: () => unknown): void {
  try {
    action();
  } catch (error) {
    console.error("Egg: the tracer failed:", error);
  }
}

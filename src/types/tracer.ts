/**
 * The part of an OpenTelemetry `Tracer` that Egg uses. What
 * `trace.getTracer(name)` gives fits it.
 */
export interface Tracer {
  /** Calls `fn` with a new span, which is the active one until `fn` ends. */
  startActiveSpan<R>(
    name: string,
    fn: (span: {
      recordException(error: unknown): unknown;
      setAttribute?(key: string, value: string): unknown;
      setStatus(status: { code: number; message?: string }): unknown;
      end(): unknown;
    }) => R,
  ): R;
}

/** How a call ended, once all its cleanup has run. */
export interface Outcome {
  readonly hasFailed: boolean;
  readonly error: unknown;
}

/** A result that goes on using the call's eggs after the body has returned. */
export interface Hold {
  /** What the caller gets in place of the body's result. */
  readonly result: unknown;
  /**
   * Settles when the result no longer needs its eggs. It rejects with what the
   * call has to fail with.
   */
  readonly drained: Promise<void>;
  /**
   * Is called once, after all cleanup. Only now may the reader see the end. A
   * failure that no reader gets is reported as late.
   */
  finish(outcome: Outcome): void;
}

/** Milliseconds that a cancelled source has to stop, before its eggs close. */
export const TIME_TO_STOP = 1000;

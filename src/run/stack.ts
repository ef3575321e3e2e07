/**
 * V8 shows only ten frames of a stack, and after an `await` only those that wait.
 * These functions have the hatched function's name, and put it near the top.
 */
import type { Wait } from "../values.ts";

export interface NamedFrames {
  /** Calls `work`. */
  readonly invoke: <A, B, R>(work: (a: A, b: B) => R, a: A, b: B) => R;
  /** Waits for work that nobody else awaits. */
  readonly follow: (work: Wait) => Promise<void>;
}

export function createNamedFrames(name: string): NamedFrames {
  return {
    invoke: rename((work, a, b) => work(a, b), name),
    follow: rename(async (work) => void await work, name),
  };
}

export function rename<F extends object>(fn: F, name: string): F {
  return Object.defineProperty(fn, "name", { value: name });
}

import { setImmediate } from "node:timers/promises";

/** Forces a full collection. It needs `--v8-flags=--expose-gc`. */
export async function collect(): Promise<void> {
  // A `WeakRef` holds its target until the turn in which it was used has ended.
  await setImmediate();
  (globalThis as unknown as { gc(): void }).gc();
}

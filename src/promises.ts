import { isObject } from "./values.ts";

/** A promise, and the means to settle it. */
export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T | PromiseLike<T>): void;
  reject(error: unknown): void;
}

/** Stands in for `Promise.withResolvers`, which Node 20 lacks. */
export function defer<T = void>(): Deferred<T> {
  let resolve!: Deferred<T>["resolve"];
  let reject!: Deferred<T>["reject"];
  const promise = new Promise<T>((onValue, onError) => {
    resolve = onValue;
    reject = onError;
  });
  return { promise, resolve, reject };
}

/**
 * Follows a real promise, of any realm. It never calls the value's own `then`,
 * as that is what makes a query builder run its query.
 */
export function followPromise(value: unknown): Promise<unknown> | undefined {
  if (!isObject(value) || !("then" in value)) return undefined;
  try {
    return Promise.prototype.then.call(value);
  } catch {
    return undefined;
  }
}

/** Marks a promise as handled when its outcome is of no use. */
export function ignore(value: unknown): void {
  followPromise(value)?.catch(() => {});
}

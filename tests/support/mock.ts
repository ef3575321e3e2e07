// Stands in for `@std/testing/mock` where JSR cannot be reached.
interface Spy<Args extends unknown[], Result> {
  (...args: Args): Result;
  original: (...args: Args) => Result;
  calls: { args: Args }[];
}

export function spy<Args extends unknown[], Result>(
  original: (...args: Args) => Result,
): Spy<Args, Result> {
  const calls: { args: Args }[] = [];
  return Object.assign(function (this: unknown, ...args: Args) {
    calls.push({ args });
    return original.apply(this, args);
  }, { original, calls });
}

export function stub<Self extends object, Key extends keyof Self>(
  self: Self,
  key: Key,
  fake: Self[Key] = (() => {}) as Self[Key],
): Disposable & { calls: { args: unknown[] }[] } {
  const original = self[key];
  const replacement = spy(fake as (...args: unknown[]) => unknown);
  self[key] = Object.assign(replacement, { original, fake }) as Self[Key];
  return {
    calls: replacement.calls,
    [Symbol.dispose]: () => void (self[key] = original),
  };
}

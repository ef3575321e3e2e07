/** Node alone lets a test take on the globals of another runtime. */
export const HOST = ["Deno", "Bun"].find((name) => name in globalThis) ??
  "Node";

/** Sets a property until the block ends, even a read-only or absent one. */
export function define(object: object, key: string, value: unknown) {
  const original = Object.getOwnPropertyDescriptor(object, key);
  const descriptor = { value, configurable: true, writable: true };
  Object.defineProperty(object, key, descriptor);
  return {
    [Symbol.dispose]() {
      if (original) Object.defineProperty(object, key, original);
      else Reflect.deleteProperty(object, key);
    },
  };
}

/** Makes the function that users call. */
import { firstSnapshot, Graph } from "../compile/mod.ts";
import { type FunctionInfo, type Options, register } from "../discover/mod.ts";
import {
  createProgram,
  prepareCall,
  startAtFirstNext,
  startCall,
} from "../run/mod.ts";
import { ASYNC_DISPOSE, type Callable, rename, tagOf } from "../values.ts";
import { currentScope, overridesIn } from "./override.ts";

export function createHatched(
  original: FunctionInfo,
  options: Options,
  name: string,
): Callable {
  const { isSync } = options;

  function hatchedFunction(this: unknown, ...args: unknown[]): unknown {
    try {
      const call = prepareCall(program, this, args);
      const result = startCall(call, overridesIn(currentScope()));
      if (isSync || !program.mayReturnGenerator) return result;
      return makeIterable(result as Promise<AsyncGenerator>);
    } catch (error) {
      if (isSync) throw error;
      return Promise.reject(error);
    }
  }

  /** Puts off the call until the first `next()`. */
  function hatchedGenerator(this: unknown, ...args: unknown[]): unknown {
    const call = prepareCall(program, this, args);
    const scope = currentScope();
    const start = (): never => startCall(call, overridesIn(scope)) as never;
    return isSync ? startAtFirstNextSync(start) : startAtFirstNext(start);
  }

  const { fn } = original;
  const outerFn = tagOf(fn).includes("Generator")
    ? hatchedGenerator
    : hatchedFunction;
  Object.defineProperty(rename(outerFn, name), "length", { value: fn.length });
  copyMetadata(fn, outerFn);

  const info = register({ ...original, outerFn, options });
  // This throws if the function can never be called, which is best known now.
  firstSnapshot(info, new Graph());
  const program = createProgram(info);
  return outerFn;
}

/** What `reflect-metadata` adds to `Reflect`, where it is loaded. */
interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** NestJS keeps a method's guards and path as metadata of the function. */
function copyMetadata(from: object, to: object): void {
  const metadata = Reflect as unknown as Metadata;
  for (const key of metadata.getOwnMetadataKeys?.(from) ?? []) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, from), to);
  }
}

function* startAtFirstNextSync(start: () => Generator): Generator {
  return yield* start();
}

/**
 * A compiled or wrapped generator function looks like a plain one until it has
 * returned. The promise of such a call therefore has a generator's methods too.
 */
function makeIterable(promise: Promise<AsyncGenerator>): Promise<unknown> {
  let isStarted = false;
  const forward =
    (method: "next" | "return" | "throw"): Callable => (value) => {
      isStarted = true;
      return promise.then((generator) => generator[method](value));
    };
  return Object.assign(promise, {
    next: forward("next"),
    return: forward("return"),
    throw: forward("throw"),
    [Symbol.asyncIterator]: () => promise,
    async [ASYNC_DISPOSE](): Promise<void> {
      // Whoever iterated has had the call's error already.
      const generator = await (isStarted ? promise.catch(() => {}) : promise);
      await (generator as AsyncGenerator | undefined)?.return(undefined);
    },
  });
}

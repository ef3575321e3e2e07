/** Makes the function that users call. */
import { findFault, Graph, startOf } from "../compile/mod.ts";
import {
  arityOf,
  createDuty,
  keep,
  type Recipe,
  type Terms,
} from "../discover/mod.ts";
import {
  createProgram,
  iterateLater,
  prepareCall,
  startCall,
  toError,
} from "../run/mod.ts";
import { ASYNC_DISPOSE, type Callable, flavorOf } from "../values.ts";
import { idleTimeoutOf, type Options } from "./options.ts";
import { currentScope, overridesIn } from "./override.ts";

export function createHatched(
  unhatched: Recipe,
  options: Options,
  name: string,
): Callable {
  const { isSync, concurrent = false, cleanupTimeout } = options;
  const { context, isSuccess, tracer } = options;

  function plain(this: unknown, ...args: unknown[]): unknown {
    try {
      const call = prepareCall(program, this, args);
      const result = startCall(call, overridesIn(currentScope()));
      if (isSync || !program.mayGiveGenerator) return result;
      return makeIterable(result as Promise<AsyncGenerator>);
    } catch (error) {
      if (isSync) throw error;
      return Promise.reject(error);
    }
  }

  /** Puts off the call until the first `next()`. */
  function generating(this: unknown, ...args: unknown[]): unknown {
    const call = prepareCall(program, this, args);
    const scope = currentScope();
    const start = (): never => startCall(call, overridesIn(scope)) as never;
    return isSync ? iterateLaterSync(start) : iterateLater(start);
  }

  const { fn } = unhatched;
  const handle = flavorOf(fn).includes("Generator") ? generating : plain;
  Object.defineProperty(handle, "name", { value: name });
  Object.defineProperty(handle, "length", { value: fn.length });
  copyMetadata(fn, handle);

  const recipe = keep({ ...unhatched, handle, terms: termsOf(options) });
  // A fault of the function's own shows where it is made.
  const fault = findFault(startOf(recipe, new Graph()).frame.node, isSync);
  if (fault) throw toError(fault);
  const program = createProgram(recipe, {
    isSync,
    isConcurrent: concurrent,
    cleanupTimeout,
    context,
    isSuccess,
    tracer,
    nest: undefined,
  });
  return handle;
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

function termsOf(options: Options): Terms {
  const { isSync, strict = false, context, signal, before } = options;
  const duties = before.map((egg) => createDuty("before", egg));
  if (signal) duties.unshift(createDuty("signal", signal));
  return {
    isSync,
    isStrict: strict,
    hasContext: context !== undefined,
    contextArity: context ? arityOf(context) : Infinity,
    idleTimeout: idleTimeoutOf(options),
    duties,
  };
}

function* iterateLaterSync(start: () => Generator): Generator {
  return yield* start();
}

/**
 * A compiled or wrapped generator looks like a plain function until it has
 * returned. Its promise therefore has a generator's methods too.
 */
function makeIterable(promise: Promise<AsyncGenerator>): Promise<unknown> {
  let isStarted = false;
  function forward(method: "next" | "return" | "throw"): Callable {
    return (value) => {
      isStarted = true;
      return promise.then((generator) => generator[method](value));
    };
  }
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

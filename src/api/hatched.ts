/** Makes the function that users call. */
import { findFault, Graph, startOf } from "../compile/mod.ts";
import { createDuty, keep, type Recipe, type Terms } from "../discover/mod.ts";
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
  const { isSync, concurrent = false, cleanupTimeout, context, tracer } =
    options;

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

  const recipe = keep({ ...unhatched, handle, terms: termsOf(options) });
  // A fault of the function's own shows where it is made.
  const fault = findFault(startOf(recipe, new Graph()).frame.node, isSync);
  if (fault) throw toError(fault);
  const program = createProgram(recipe, {
    isSync,
    isConcurrent: concurrent,
    cleanupTimeout,
    context,
    tracer,
    nest: undefined,
  });
  return handle;
}

function termsOf(options: Options): Terms {
  const { isSync, strict = false, context, signal, before } = options;
  const duties = before.map((egg) => createDuty("before", egg));
  if (signal) duties.unshift(createDuty("signal", signal));
  return {
    isSync,
    isStrict: strict,
    hasContext: context !== undefined,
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

import { type Call, createCall, type Hatchery, run, runSync } from "./call.ts";
import { type HandOver, type Mode, refuseAsync } from "./mode.ts";
import { Declaration, registerHatched } from "./declaration.ts";
import {
  holdGenerator,
  iterate,
  iterateSync,
  makeIterable,
} from "./generators.ts";
import type { Recipe } from "./recipe.ts";
import { Task } from "./task.ts";
import { type Callable, flavorOf } from "./values.ts";

/** Makes the function that users call. Each call of it is one `Call`. */
export function wrap(recipe: Recipe, base: Mode, name: string): Callable {
  const { fn } = recipe;
  const flavor = flavorOf(fn);
  const isLazy = flavor.includes("Generator");
  let mayBeGenerator = !flavor;

  const handOver: HandOver = (result, cleanup) => {
    const generator = holdGenerator(result, cleanup);
    mayBeGenerator = !!generator;
    return generator ?? base.handOver?.(result, cleanup);
  };
  const mode = flavor === "AsyncFunction" ? base : { ...base, handOver };

  function hatched(this: unknown, ...args: unknown[]): unknown {
    let call: Call;
    try {
      call = createCall(hatchery, this, args);
    } catch (error) {
      if (mode.isSync || isLazy) throw error;
      return Promise.reject(error);
    }
    if (mode.isSync) return isLazy ? iterateSync(call) : runSync(call);
    if (isLazy) return iterate(call);
    const promise = run(call);
    return mayBeGenerator ? makeIterable(promise) : promise;
  }

  Object.defineProperty(hatched, "name", { value: name });
  Object.defineProperty(hatched, "length", { value: fn.length });
  registerHatched(hatched, recipe);
  const egg = new Declaration(hatched);
  const hatchery: Hatchery = { egg, mode, schedules: [] };
  // Reads the parameters now, so that a fault shows where the function is made.
  const task = new Task(egg);
  if (mode.isSync && flavor.startsWith("Async")) throw refuseAsync(task);
  return hatched;
}

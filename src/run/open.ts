/** Calls one function, and turns what it returns into its node's value. */
import {
  faultAt,
  type Invocation,
  type Node,
  type OpenStep,
} from "../compile/mod.ts";
import { invoke } from "../discover/mod.ts";
import {
  type AnyGenerator,
  isThenable,
  type Keyed,
  writeKey,
} from "../values.ts";
import { addCallersKeys } from "./arguments.ts";
import { type Call, type Opening, store } from "./call.ts";
import { addResource } from "./cleanup.ts";
import { disposeLater } from "./dispose.ts";
import { type Around, kindOf } from "./inspect.ts";

/**
 * The prototype of a provider's keys, so that an absent `toString` is
 * undefined.
 */
const NOTHING = Object.create(null);
const NO_ARGUMENTS: unknown[] = [];

/**
 * Calls a step's function. If its value is not ready yet, says what is left to
 * do.
 */
export function open(call: Call, step: OpenStep): Opening | undefined {
  const { node, invocation } = step;
  const result = invoke(
    call,
    invocation,
    receiverOf(call, node),
    argumentsOf(call, invocation),
  );
  // A function that one of its `Egg(…)` defaults has interrupted has no result.
  if (call.interruption !== undefined) return undefined;
  return takeResult(call, step, result, false);
}

/** The `this` of a node's function. */
export function receiverOf(call: Call, { parent, egg, info }: Node): unknown {
  if (parent === undefined) return call.args.self;
  if (info.share !== undefined) return call;
  return typeof egg.provider === "function" ? undefined : egg.provider;
}

/**
 * The hatched function gets the caller's arguments, and a provider new ones.
 */
export function argumentsOf(call: Call, invocation: Invocation): unknown[] {
  const { arity, node } = invocation;
  if (arity === 0) return NO_ARGUMENTS;
  if (arity === undefined) return fillIn(call.args.copied, call, invocation);
  return node.parent === undefined
    ? call.args.copied.slice(0, arity)
    : fillIn(new Array(arity), call, invocation);
}

function fillIn(
  args: unknown[],
  call: Call,
  { objects, inputs }: Invocation,
): unknown[] {
  // Here and in other code that every call runs, `for…of` is measurably slower.
  for (let at = 0; at < objects.length; at++) {
    const { position, allKeysBut, isForTable } = objects[at]!;
    const object = args[position] = isForTable ? {} : Object.create(NOTHING);
    if (allKeysBut !== undefined) {
      addCallersKeys(call.args, object, allKeysBut, isForTable);
    }
  }
  for (let at = 0; at < inputs.length; at++) {
    const { parameter: { position }, key, index } = inputs[at]!;
    if (key === undefined) args[position] = call.values[index];
    else writeKey(args[position] as Keyed, key, call.values[index]);
  }
  return args;
}

/** Takes what a step's function returned, or what its promise gave. */
export function takeResult(
  call: Call,
  step: OpenStep,
  result: unknown,
  wasPromised: boolean,
): Opening | undefined {
  const { node } = step;
  switch (kindOf(result, node.returns, wasPromised)) {
    case "promise":
      return awaitResult(call, step, result as PromiseLike<unknown>);
    case "generator":
      return startGenerator(call, step, result as AnyGenerator, wasPromised);
    case "around":
      return { step, around: result as Around };
    case "disposable":
      disposeLater(call, node, result as object);
  }
  store(call, node, result);
  return undefined;
}

function awaitResult(
  call: Call,
  step: OpenStep,
  promise: PromiseLike<unknown>,
): Opening {
  return {
    step,
    promise,
    resume: (result) => takeResult(call, step, result, true),
  };
}

/** Runs a generator up to its `yield`. Cleanup will run the rest. */
function startGenerator(
  call: Call,
  step: OpenStep,
  generator: AnyGenerator,
  wasPromised: boolean,
): Opening | undefined {
  function takeYield(first: unknown): undefined {
    const { node } = step;
    const { done, value } = first as IteratorResult<unknown>;
    if (done) {
      throw faultAt(
        node,
        "it ended without yielding. A generator has to yield once.",
      );
    }
    addResource(call.owner.cleanup, node, undefined, generator, wasPromised);
    store(call, node, value);
  }
  const first = generator.next();
  return isThenable(first)
    ? { step, promise: first, resume: takeYield }
    : takeYield(first);
}

/**
 * Awaits an opening outside the loop, until it has a value or gives an
 * `around`.
 */
export async function settle(
  opening: Opening | undefined,
): Promise<Opening | undefined> {
  while (opening && "promise" in opening) {
    opening = opening.resume(await opening.promise);
  }
  return opening;
}

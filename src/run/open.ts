/** Calls one function, and turns what it returns into its node's value. */
import type { Invocation, OpenStep } from "../compile/mod.ts";
import { invoke } from "../discover/mod.ts";
import {
  type AnyGenerator,
  isThenable,
  type Keyed,
  writeKey,
} from "../values.ts";
import { addCallersKeys } from "./arguments.ts";
import { type Call, homeOf, type Opening, store } from "./call.ts";
import { addGenerator } from "./cleanup.ts";
import { takeCharge } from "./dispose.ts";
import { errorAt } from "./errors.ts";
import { kindOf } from "./inspect.ts";
import type { Lend, Lender } from "./lender.ts";
import { noteInterruption, takeSpare } from "./stale.ts";

/** Inherits nothing, so that an absent key `toString` takes its default too. */
class Keys {}
Object.setPrototypeOf(Keys.prototype, null);
Reflect.deleteProperty(Keys.prototype, "constructor");

/** Runs a step's function. If the value is not ready, says what it waits for. */
export function open(call: Call, step: OpenStep): Opening | undefined {
  const { invoke } = call.program.frames;
  return invoke(runFunction, call, step);
}

function runFunction(call: Call, step: OpenStep): Opening | undefined {
  const { invocation } = step;
  const receiver = receiverFor(call, invocation);
  const args = argumentsFor(call, invocation);
  const outcome = invoke(call, invocation, receiver, args);
  return call.interruption === undefined
    ? receive(call, step, outcome, false)
    : noteInterruption(call, outcome);
}

/** The same, in a call that may be traced or may have gone back. */
export function openWithCare(call: Call, step: OpenStep): Opening | undefined {
  if (takeSpare(call, step.frame)) return undefined;
  return inSpan(call, step, open);
}

/** The call's span serves the body, and a nest traces what it really opens. */
export function inSpan(
  call: Call,
  step: OpenStep,
  work: typeof open,
): Opening | undefined {
  const { parent, recipe } = step.node;
  const hasSpan = call.cleanup.tracing && parent && !recipe.share;
  return hasSpan ? trace(call, step, work) : work(call, step);
}

function trace(
  call: Call,
  step: OpenStep,
  work: typeof open,
): Opening | undefined {
  const { node } = step;
  return call.cleanup.tracing!.begin(node, `open ${node.name}`, () => {
    const opening = work(call, step);
    if (!opening?.promise || opening.generator) return opening;
    if (call.cleanup.isSync) return opening;
    // A promised generator has to start in the span too.
    return { ...opening, promise: settle(call, opening), isResumed: true };
  });
}

export function receiverFor(call: Call, invocation: Invocation): unknown {
  switch (invocation.calledOn) {
    case "provider":
      return invocation.receiver;
    case "this":
      return call.self;
    case "call":
      return call;
  }
}

export function argumentsFor(
  call: Call,
  invocation: Invocation,
): unknown[] | undefined {
  switch (invocation.passes) {
    case "nothing":
      return undefined;
    case "arguments":
      return fillIn(call, invocation, call.args);
    case "arguments without context":
      return call.args.slice(0, invocation.arity);
    case "inputs":
      return fillIn(call, invocation, new Array(invocation.arity));
  }
}

function fillIn(
  call: Call,
  { objects, inputs }: Invocation,
  args: unknown[],
): unknown[] {
  for (let at = 0; at < objects.length; at++) {
    const { position, allKeysBut, isForTable } = objects[at]!;
    const object = (isForTable === true ? {} : new Keys()) as Keyed;
    if (allKeysBut !== undefined) {
      addCallersKeys(call, object, allKeysBut, isForTable);
    }
    args[position] = object;
  }
  const { values } = call;
  for (let at = 0; at < inputs.length; at++) {
    const { position, key, index } = inputs[at]!;
    if (key === undefined) args[position] = values[index];
    else writeKey(args[position] as Keyed, key, values[index]);
  }
  return args;
}

/** Takes what a step's function returned, or what its promise gave. */
export function receive(
  call: Call,
  step: OpenStep,
  result: unknown,
  wasPromised: boolean,
): Opening | undefined {
  const { node } = step;
  switch (kindOf(result, node.expects, wasPromised)) {
    case "promise":
      return waitFor(step, result as never, undefined);
    case "generator":
      return startGenerator(call, step, result as never, wasPromised);
    case "around":
      return waitFor(step, undefined, (result as Lender).lend);
    case "disposable":
      takeCharge(call, node, result as object);
  }
  store(call, node, result);
  return undefined;
}

/** Takes the outcome of an opening's promise. */
export function resume(
  call: Call,
  { step, generator, wasPromised, isResumed }: Opening,
  outcome: unknown,
): Opening | undefined {
  if (isResumed === true) return outcome as Opening | undefined;
  return generator === undefined
    ? receive(call, step, outcome, true)
    : takeYield(call, step, generator, wasPromised, outcome);
}

function startGenerator(
  call: Call,
  step: OpenStep,
  generator: AnyGenerator,
  wasPromised: boolean,
): Opening | undefined {
  const first = generator.next();
  return isThenable(first)
    ? waitFor(step, first, undefined, generator, wasPromised)
    : takeYield(call, step, generator, wasPromised, first);
}

function takeYield(
  call: Call,
  { node }: OpenStep,
  generator: AnyGenerator,
  wasPromised: boolean,
  first: unknown,
): undefined {
  const { done, value } = first as IteratorResult<unknown>;
  if (done) {
    const reason = "it ended without yielding. A generator has to yield once.";
    throw errorAt(node, "invalid", reason);
  }
  addGenerator(homeOf(call).cleanup, node, generator, wasPromised);
  store(call, node, value);
  return undefined;
}

function waitFor(
  step: OpenStep,
  promise: PromiseLike<unknown> | undefined,
  lend: Lend | undefined,
  generator?: AnyGenerator,
  wasPromised = false,
): Opening {
  return { step, promise, lend, generator, wasPromised, isResumed: false };
}

/** Follows an opening until its node has a value, or gives an `around`. */
export async function settle(
  call: Call,
  first: Opening,
): Promise<Opening | undefined> {
  let opening: Opening | undefined = first;
  while (opening?.promise) {
    opening = resume(call, opening, await opening.promise);
  }
  return opening;
}

/** Decides whether a call disposes of a value that a provider returned. */
import type { Node } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../values.ts";
import { listArguments } from "./arguments.ts";
import { type Call, extrasOf, homeOf } from "./call.ts";
import { addCloser } from "./cleanup.ts";
import { isNestValue } from "./company.ts";
import { errorAt, refuseAsync } from "./errors.ts";
import { disposerOf, methodOf } from "./inspect.ts";

/** Beyond so many values, a set is quicker than a search. */
const MAX_SEARCHED = 64;

const disposedWhenStrict = new WeakSet<object>();

export function takeCharge(call: Call, node: Node, value: object): void {
  if (belongsElsewhere(call, value)) return;
  const { dispose } = node.egg;
  if (node.isStrict && dispose !== true && disposedWhenStrict.has(value)) {
    throw errorAt(
      node,
      "invalid",
      "it returned an object that an earlier call has disposed of. Provide a long-lived one with Egg.value(x) or from a Nest. For a pool that lends it again, write dispose: true.",
    );
  }
  if (dispose === false) return;

  const home = homeOf(call);
  if (call.cleanup.isSync && !methodOf(value, DISPOSE)) {
    // Refused now, so that the body does not run. Closing it is still begun.
    Promise.resolve(methodOf(value, ASYNC_DISPOSE)!.call(value)).catch(
      reportLate,
    );
    throw refuseAsync(node, "close");
  }
  addCloser(home.cleanup, node, ({ isSync }) => {
    if (home.extras?.spared?.has(node)) return undefined;
    if (node.isStrict) disposedWhenStrict.add(value);
    return disposerOf(value, isSync)?.call(value);
  });
}

/** Whether it is another egg's value, an argument or a nest's. */
function belongsElsewhere(call: Call, value: object): boolean {
  if (isNestValue(value) || call.passed.includes(value)) return true;
  const { values } = call;
  if (values.length <= MAX_SEARCHED) {
    return values.includes(value) || isArgument(call, value);
  }
  const extras = extrasOf(homeOf(call));
  extras.seen ??= new Set([...Object.values(values), ...listArguments(call)]);
  return extras.seen.has(value);
}

/** Apart from those that were passed by themselves. */
function isArgument(call: Call, value: object): boolean {
  const hasKeys = call.given !== call.args;
  return hasKeys ? listArguments(call).includes(value) : value === call.self;
}

export function spare(call: Call, node: Node): void {
  const extras = extrasOf(homeOf(call));
  extras.spared ??= new Set();
  extras.spared.add(node);
}

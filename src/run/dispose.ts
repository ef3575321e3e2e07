/** Decides whether a call disposes of a disposable that a provider returned. */
import { asyncFault, faultAt, type Node } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import { listIn } from "../list.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../values.ts";
import { someArgument } from "./arguments.ts";
import { type Call, PerCall } from "./call.ts";
import { addResource } from "./cleanup.ts";
import { disposerOf, methodOf } from "./inspect.ts";

const disposedByStrictCalls = new WeakSet<object>();
/** For each call, the nodes that an egg with `dispose: false` has shared. */
const keptOpen = new PerCall<Node[]>();
/**
 * For each object that a nest has had, the `values` of the nests that may still
 * hold it.
 */
const nestsWith = new WeakMap<object, unknown[][]>();

export function disposeLater(call: Call, node: Node, value: object): void {
  const { owner, args, values } = call;
  const hasIt = (list: unknown[]): boolean => list.includes(value);
  const belongsElsewhere = hasIt(values) || nestsWith.get(value)?.some(hasIt) ||
    someArgument(args, (argument) => argument === value);
  if (belongsElsewhere) return;

  const { dispose } = node.egg;
  if (node.isStrict && dispose !== true && disposedByStrictCalls.has(value)) {
    throw faultAt(
      node,
      "it returned an object that an earlier call has disposed of. Use Egg.value(x) or a Nest, or for a pool, dispose: true.",
    );
  }
  if (dispose === false) return;

  if (call.cleanup.isSync && !methodOf(value, DISPOSE)) {
    // The call is refused now, so that its body does not run. Disposal still
    // begins.
    Promise.resolve(methodOf(value, ASYNC_DISPOSE)!.call(value)).catch(
      reportLate,
    );
    throw asyncFault(node, "close");
  }
  addResource(owner.cleanup, node, ({ isSync }) => {
    if (keptOpen.get(owner)?.includes(node)) return undefined;
    if (node.isStrict) disposedByStrictCalls.add(value);
    return disposerOf(value, isSync)?.call(value);
  });
}

export function keepOpen({ owner }: Call, node: Node): void {
  listIn(keptOpen, owner).push(node);
}

/**
 * Keeps every call from disposing of an object while it is among a nest's
 * values.
 */
export function protectFromCalls(value: object, nestValues: unknown[]): void {
  const others = nestsWith.get(value)
    ?.filter((list) => list !== nestValues && list.includes(value));
  nestsWith.set(value, [...others ?? [], nestValues]);
}

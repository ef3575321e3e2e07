/** What a call does with the values of its `signal` and `before` providers. */
import type { Node } from "../compile/mod.ts";
import { flavorOf, isObject } from "../values.ts";
import type { Call } from "./call.ts";
import { errorAt } from "./errors.ts";

/** Takes a node's value as the call's signal, or as one more of them. */
export function watchSignal(call: Call, node: Node): void {
  const signal = call.values[node.index] as AbortSignal | undefined;
  if (typeof signal?.aborted !== "boolean") {
    const reason = "it is a signal's provider, and has to give an AbortSignal.";
    throw errorAt(node, "invalid", reason);
  }
  const isAnother = call.signal !== undefined && call.signal !== signal;
  call.signal = isAnother ? AbortSignal.any([call.signal!, signal]) : signal;
}

/** Other frameworks' guards refuse by returning. That must not let anyone in. */
export function checkGuard(call: Call, node: Node): void {
  const value = call.values[node.index];
  const isResponse = isObject(value) && Symbol.toStringTag in value &&
    flavorOf(value) === "Response";
  if (value === false || isResponse) {
    const reason =
      "it is a guard, and gave false or a Response. To refuse, throw.";
    throw errorAt(node, "invalid", reason);
  }
}

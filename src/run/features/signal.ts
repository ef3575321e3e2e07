/**
 * The option `signal`. Once `call.signal` has aborted, the loop takes no more
 * steps.
 */
import { faultAt, type Node } from "../../compile/mod.ts";
import { tagOf } from "../../values.ts";
import type { Call } from "../call.ts";

/** Takes a node's value as the call's signal, or as one more of them. */
export function watchSignal(call: Call, node: Node): void {
  const signal = call.values[node.index] as AbortSignal | undefined;
  if (typeof signal?.aborted !== "boolean") {
    throw faultAt(
      node,
      "it is a signal's provider, and has to give an AbortSignal.",
    );
  }
  const isAnother = call.signal && call.signal !== signal;
  call.signal = isAnother ? AbortSignal.any([call.signal!, signal]) : signal;
}

/** Fails a call whose signal has aborted by the time its body ends. */
export function throwIfAborted({ signal, result }: Call): void {
  if (!signal?.aborted) return;
  // Deno aborts a request's signal when the request becomes a WebSocket.
  const isUpgrade = tagOf(result) === "Response" &&
    (result as Response).status === 101;
  if (!isUpgrade) throw signal.reason;
}

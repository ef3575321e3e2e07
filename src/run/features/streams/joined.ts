/**
 * A hatched function with `holdStreams` may be used as a provider, and so join
 * a call that has no such option. That call has to return its stream or read it
 * to the end, as the stream's eggs would otherwise close too early.
 */
import { faultAt, type Node } from "../../../compile/mod.ts";
import { listIn } from "../../../list.ts";
import { isObject, tagOf } from "../../../values.ts";
import { type Call, PerCall } from "../../call.ts";
import { addResource } from "../../cleanup.ts";
import { holdStream } from "./stream.ts";

const NOT_HELD =
  "it holds streams, but the call that it joined does not return its stream. Return it, or read it to the end.";

/** For each call, the nodes of such providers whose streams have not ended. */
export const unreadStreams: PerCall<Node[]> = new PerCall();

export function holdJoinedStream({ owner, values }: Call, node: Node): void {
  if (owner.program.options.idleTimeout) return;
  const stopper = new AbortController();
  const hold = holdStream(
    values[node.index],
    node.info.options!.idleTimeout!,
    stopper.signal,
  );
  if (!hold) return;
  values[node.index] = hold.result;

  const nodes = listIn(unreadStreams, owner);
  nodes.push(node);
  function end(hasFailed: boolean, error?: unknown): void {
    nodes.splice(nodes.indexOf(node), 1);
    hold!.finish({ hasFailed, error });
  }
  const ended = hold.drained.then(
    () => end(false),
    (error) => end(true, error),
  );
  addResource(owner.cleanup, node, ({ isSync }) => {
    stopper.abort(faultAt(node, NOT_HELD));
    return isSync ? undefined : ended;
  });
}

/**
 * A stream that is being read, or may be inside the result, must not be cut
 * off.
 */
export function refuseUnreadStreams(call: Call): void {
  unreadStreams.get(call)?.forEach((node) => {
    const value = call.values[node.index] as Response & ReadableStream;
    const { locked } = tagOf(value) === "ReadableStream" ? value : value.body!;
    if (locked || isObject(call.result)) {
      throw faultAt(node, NOT_HELD);
    }
  });
}

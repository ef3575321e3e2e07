/**
 * A function with `holdStreams` may join a call that has no such option. Its
 * stream is then held with the call's result, or read, or the call is refused.
 */
import type { Node } from "../compile/mod.ts";
import { flavorOf, isObject } from "../values.ts";
import { type Call, extrasOf, homeOf } from "./call.ts";
import { addCloser } from "./cleanup.ts";
import { errorAt } from "./errors.ts";
import { holdStream } from "./hold/stream.ts";

const NOT_HELD =
  "it holds streams, but the call that it joined does not return its stream. Return it, or read it to the end.";

/** A stream that is being read, or may be inside the result, must not be cut off. */
export function refuseUnread({ extras, result, values }: Call): void {
  for (const node of extras!.unread!) {
    const value = values[node.index] as Response & ReadableStream;
    const { locked } = flavorOf(value) === "ReadableStream"
      ? value
      : value.body!;
    if (locked || isObject(result)) throw errorAt(node, "invalid", NOT_HELD);
  }
}

/** Watches the stream of a function with `holdStreams` that has joined the call. */
export function relay(call: Call, node: Node): void {
  const home = homeOf(call);
  if (home.intake.recipe.terms!.idleTimeout !== undefined) return;
  const stopper = new AbortController();
  const hold = holdStream(call.values[node.index], {
    idleTimeout: node.recipe.terms!.idleTimeout!,
    signal: stopper.signal,
  });
  if (!hold) return;
  call.values[node.index] = hold.result;

  const unread = extrasOf(home).unread ??= new Set();
  unread.add(node);
  const end = (hasFailed: boolean, error?: unknown): void => {
    unread.delete(node);
    hold.finish({ hasFailed, error });
  };
  const ended = hold.drained.then(
    () => end(false),
    (error) => end(true, error),
  );
  addCloser(home.cleanup, node, ({ isSync }) => {
    stopper.abort(errorAt(node, "invalid", NOT_HELD));
    return isSync ? undefined : ended;
  });
}

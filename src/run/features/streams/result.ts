/**
 * A result that is a generator, or with `holdStreams` a stream, goes on using
 * the call's eggs. The caller gets it at once, and cleanup waits until it has
 * been read.
 */
import { faultAt, type Node } from "../../../compile/mod.ts";
import { defer } from "../../../promises.ts";
import {
  isObject,
  looksLikeGenerator,
  tagOf,
  type Wait,
} from "../../../values.ts";
import { addFeature, type Call } from "../../call.ts";
import { acceptThrown } from "../is_success.ts";
import { hasLazyEggs } from "../lazy.ts";
import { throwIfAborted } from "../signal.ts";
import { holdGenerator } from "./generator.ts";
import type { Hold } from "./hold.ts";
import { refuseUnreadStreams, unreadStreams } from "./joined.ts";
import { holdStream } from "./stream.ts";

/** Follows the body. `root` is the hatched function's node. */
export function holdResult(call: Call, root: Node): void {
  const { program, cleanup, result } = call;
  const isGenerator = looksLikeGenerator(result) &&
    tagOf(root.info.fn) !== "AsyncFunction";
  program.mayReturnGenerator = isGenerator;
  const hold = isObject(result) && !cleanup.isSync &&
    createHold(call, isGenerator);
  if (hold) return answerEarly(call, hold);

  throwIfAborted(call);
  refuseUnreadStreams(call);
  if (!isGenerator) return;
  if (cleanup.floor) {
    throw faultAt(
      root,
      "a sync generator cannot run inside an around. Use hatchEggs, not hatchEggs.sync.",
    );
  }
  // This stops a sync call's loop, which `runSync` enters again after the
  // iteration.
  delayCleanup(call, defer().promise);
}

function createHold(call: Call, isGenerator: boolean): Hold | undefined {
  const { result, signal, cleanup, program } = call;
  if (isGenerator) {
    return holdGenerator(
      result as never,
      signal,
      acceptThrown.bind(undefined, call),
    );
  }
  const idleTimeout = program.options.idleTimeout ??
    unreadStreams.get(call)?.[0]?.info.options?.idleTimeout;
  const hasEggsToKeep = idleTimeout && (cleanup.top || hasLazyEggs.get(call));
  return hasEggsToKeep ? holdStream(result, idleTimeout, signal) : undefined;
}

function answerEarly(call: Call, hold: Hold): void {
  call.result = hold.result;
  call.earlyResult ??= defer();
  // An aborted call fails instead, once it has cleaned up.
  if (!call.signal?.aborted) call.earlyResult.resolve(hold.result);
  delayCleanup(call, hold.drained);
  addFeature(call, (inner) => ({
    onEnd(call): void {
      inner.onEnd(call);
      hold.finish(call.cleanup);
    },
  }));
}

function delayCleanup(call: Call, until: Wait): void {
  const waits = [until];
  addFeature(
    call,
    (inner) => ({
      beforeCleanup: () => waits.pop() ?? inner.beforeCleanup(call),
    }),
  );
}

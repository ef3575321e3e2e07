/** What follows the body: its result may go on using the call's eggs. */
import type { Node } from "../compile/mod.ts";
import {
  flavorOf,
  isObject,
  looksLikeGenerator,
  type Wait,
} from "../values.ts";
import { type Call, extrasOf, homeOf, throwIfAborted } from "./call.ts";
import { addCloser } from "./cleanup.ts";
import { errorAt } from "./errors.ts";
import { holdGenerator } from "./hold/generator.ts";
import type { Hold } from "./hold/hold.ts";
import { defer } from "./hold/promises.ts";
import { holdStream } from "./hold/stream.ts";

const NOT_HELD =
  "it holds streams, but the call that it joined does not return its stream. Return it, or read it to the end.";

/** Stops the loop of a sync call, which its generator takes up again. */
const UNTIL_ITERATED: Wait = { then: () => UNTIL_ITERATED as never };

/** Takes the result. If cleanup has to wait for it, says for what. */
export function finish(call: Call, node: Node): Wait {
  const result = call.values[node.index];
  call.phase = "ending";
  if (homeOf(call) !== call) {
    call.result = [result];
    return undefined;
  }
  call.result = result;

  const { program, cleanup } = call;
  const isGenerator = program.canGiveGenerator && looksLikeGenerator(result);
  program.mayGiveGenerator = isGenerator;
  const hold = cleanup.isSync ? undefined : findHold(call, node, isGenerator);
  if (hold) return deliver(call, hold);

  throwIfAborted(call);
  if (call.extras?.unread) refuseUnread(call);
  if (!isGenerator) return undefined;
  if (cleanup.floor === undefined) return UNTIL_ITERATED;
  throw errorAt(
    node,
    "invalid",
    "a sync generator cannot run inside an around. Use hatchEggs, not hatchEggs.sync.",
  );
}

function findHold(
  call: Call,
  root: Node,
  isGenerator: boolean,
): Hold | undefined {
  const { result, signal, extras, cleanup } = call;
  if (isGenerator) return holdGenerator(result as never, signal);

  const [joined] = extras?.unread ?? [];
  const idleTimeout = root.recipe.terms!.idleTimeout ??
    joined?.recipe.terms?.idleTimeout;
  const hasEggsToKeep = cleanup.top !== undefined || extras?.hasLazyEggs;
  if (idleTimeout === undefined || !hasEggsToKeep) return undefined;
  return holdStream(result, { idleTimeout, signal });
}

/** Answers the caller now. An aborted call fails instead, once it has closed. */
function deliver(call: Call, hold: Hold): Wait {
  const extras = extrasOf(call);
  extras.hold = hold;
  extras.delivery ??= defer();
  call.result = hold.result;
  if (!call.signal?.aborted) extras.delivery.resolve(hold.result);
  return hold.drained;
}

/** A stream that is being read, or may be inside the result, must not be cut off. */
function refuseUnread({ extras, result, values }: Call): void {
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

/** Takes a node's value as the call's signal, or as one more of them. */
export function watch(call: Call, node: Node): void {
  const signal = call.values[node.index] as AbortSignal | undefined;
  if (typeof signal?.aborted !== "boolean") {
    const reason = "it is a signal's provider, and has to give an AbortSignal.";
    throw errorAt(node, "invalid", reason);
  }
  const isAnother = call.signal !== undefined && call.signal !== signal;
  call.signal = isAnother ? AbortSignal.any([call.signal!, signal]) : signal;
}

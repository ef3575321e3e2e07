/** What follows the body: its result may go on using the call's eggs. */
import type { Node } from "../compile/mod.ts";
import {
  flavorOf,
  isObject,
  looksLikeGenerator,
  type Wait,
} from "../values.ts";
import { type Call, extrasOf, homeOf } from "./call.ts";
import { refuseUnread } from "./joined_stream.ts";
import { errorAt } from "./errors.ts";
import { holdGenerator } from "./hold/generator.ts";
import type { Hold } from "./hold/hold.ts";
import { defer } from "./hold/promises.ts";
import { holdStream } from "./hold/stream.ts";
import { acceptThrown } from "./success.ts";

/** Stops the loop of a sync call, which its generator takes up again. */
const UNTIL_ITERATED: Wait = new Promise(() => {});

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
  const mayBeHeld = isObject(result) && !cleanup.isSync;
  const hold = mayBeHeld ? findHold(call, node, isGenerator) : undefined;
  if (hold !== undefined) return deliver(call, hold);

  if (call.signal?.aborted && !isUpgrade(result)) throw call.signal.reason;
  if (call.extras?.unread) refuseUnread(call);
  if (!isGenerator) return undefined;
  if (cleanup.floor === undefined) return UNTIL_ITERATED;
  throw errorAt(
    node,
    "invalid",
    "a sync generator cannot run inside an around. Use hatchEggs, not hatchEggs.sync.",
  );
}

/** Deno aborts a request's signal when it is upgraded to a WebSocket. */
function isUpgrade(result: unknown): boolean {
  return flavorOf(result) === "Response" && (result as Response).status === 101;
}

function findHold(
  call: Call,
  root: Node,
  isGenerator: boolean,
): Hold | undefined {
  const { result, signal, extras, cleanup } = call;
  if (isGenerator) {
    const isSuccess = (thrown: unknown): boolean => acceptThrown(call, thrown);
    return holdGenerator(result as never, signal, isSuccess);
  }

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

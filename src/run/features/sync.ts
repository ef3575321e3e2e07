/**
 * `hatchEggs.sync`: the same loop, but a promise is an error and not a wait.
 */
import { asyncFault } from "../../compile/mod.ts";
import { reportLate } from "../../errors.ts";
import { followPromise, ignore } from "../../promises.ts";
import { type Call, type Feature, type Opening, resultOf } from "../call.ts";
import { fail } from "../cleanup.ts";
import { advance, run } from "../loop.ts";
import { settle } from "../open.ts";
import { enterAroundSync } from "./around.ts";
import { acceptThrown } from "./is_success.ts";

export const syncFeature: Feature = () => ({
  waitFor(call, opening): undefined {
    if ("around" in opening) {
      return enterAroundSync(call, opening.step, opening.around);
    }
    const promise = followPromise(opening.promise);
    ignore(promise);
    if (promise) closeLate(call, { ...opening, promise });
    throw asyncFault(opening.step.node);
  },
});

/**
 * The call has failed, but what this provider goes on to open has to be closed.
 */
async function closeLate(call: Call, opening: Opening): Promise<void> {
  // Lets the call end first.
  await undefined;
  const known = call.cleanup.error;
  call.cleanup.isSync = false;
  try {
    await settle(opening);
    await run(call);
  } catch (error) {
    if (error !== known) reportLate(error);
  }
}

export function runSync(call: Call): unknown {
  // The loop stops early only if the result is a generator, which still needs
  // its eggs.
  if (advance(call) === undefined) return resultOf(call);
  const held = cleanUpAfterIterating(call);
  // Steps into the `try`, so that even a `return()` before any `next()` cleans
  // up.
  held.next();
  return held;
}

function* cleanUpAfterIterating(call: Call): Generator<unknown> {
  try {
    yield;
    return yield* call.result as Generator<unknown>;
  } catch (error) {
    if (!acceptThrown(call, error)) fail(call.cleanup, error);
    return undefined;
  } finally {
    const { signal, cleanup } = call;
    if (signal?.aborted && !cleanup.hasFailed) fail(cleanup, signal.reason);
    advance(call);
    resultOf(call);
  }
}

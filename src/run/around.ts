/** Runs the rest of a call inside the callback that a library lends a value to. */
import type { Node } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import { followPromise, ignore, isThenable, type Wait } from "../values.ts";
import { type Call, extrasOf, homeOf, resultOf, store } from "./call.ts";
import { addCloser, type Cleanup, fail } from "./cleanup.ts";
import { errorAt, refuseAsync } from "./errors.ts";
import { defer } from "./hold/promises.ts";
import type { Lend } from "./lender.ts";

const NEVER = "its around never called back. Call the callback once.";
const NOT_AWAITED =
  "its around returned before the callback's promise had settled. Return that promise; a library that cannot needs hatchEggs.sync.";
const ENDED_EARLY =
  "its around ended before the callback's promise had settled. If the call ended a transaction itself, with commit() or rollback(), leave that to the around: return to commit, and throw to roll back. Otherwise, await that promise.";

/**
 * The loop that called this waits for the returned promise. Meanwhile `goOn` runs
 * another in the callback's async context, as far as this egg's own cleanup.
 */
export function enterAround(
  call: Call,
  node: Node,
  lend: Lend,
  goOn: (call: Call) => Promise<unknown>,
): Wait {
  if (call.program.options.nest) {
    const reason =
      "an around wraps one call, so a nest cannot keep it. Do not share what depends on it.";
    throw errorAt(node, "invalid", reason);
  }
  const home = homeOf(call);
  const isWrapping = home === call;
  if (isWrapping) extrasOf(call).delivery ??= defer();

  const leftCallback = defer();
  const callbackEnd = defer<unknown>();
  ignore(callbackEnd.promise);
  /** The errors that the library was given, and is expected to throw again. */
  const given = new Set<unknown>();
  let hasCalledBack = false;
  let hasReturned = false;
  let closer: Cleanup | undefined;

  /** That of whoever is in charge of the lent value by now. */
  function cleanupInCharge(): Cleanup {
    return closer ?? (call.phase === "opening" ? call : home).cleanup;
  }

  function use(value: unknown): Promise<unknown> {
    if (hasCalledBack || hasReturned) {
      const error = refuseSecondCall(node, cleanupInCharge());
      given.add(error);
      const refusal = Promise.reject(error);
      ignore(refusal);
      return refusal;
    }
    hasCalledBack = true;
    const resource = addCloser(home.cleanup, node, close);
    store(call, node, value);
    if (!isWrapping) leftCallback.resolve();
    else {
      const { floor } = call.cleanup;
      call.cleanup.floor = resource;
      const leave = (): void => {
        call.cleanup.floor = floor;
        leftCallback.resolve();
      };
      goOn(call).then(leave, leave);
    }
    return callbackEnd.promise;
  }

  function close(cleanup: Cleanup): Promise<void> {
    closer = cleanup;
    if (cleanup.hasFailed) {
      given.add(cleanup.error);
      callbackEnd.reject(cleanup.error);
    } else callbackEnd.resolve(home.result);
    return returned;
  }

  async function runLibrary(): Promise<void> {
    try {
      const outcome = lend(use);
      await outcome;
      if (!closer) {
        const early = isThenable(outcome) ? ENDED_EARLY : NOT_AWAITED;
        throw errorAt(node, "invalid", hasCalledBack ? early : NEVER);
      }
    } catch (error) {
      if (given.has(error)) return;
      if (closer) throw error;
      // What runs inside is awaited, but nothing more starts, and the call fails.
      if (hasCalledBack) fail(cleanupInCharge(), error);
      else leftCallback.reject(error);
      call.company?.bell.ring();
    } finally {
      hasReturned = true;
    }
  }

  const returned = runLibrary();
  return leftCallback.promise;
}

/** A sync call stays on the stack inside each of its `around`s. */
const MAX_SYNC_AROUNDS = 500;
let syncArounds = 0;

/** `goOn` runs the rest of the call, as far as this egg's own cleanup. */
export function enterAroundSync(
  call: Call,
  node: Node,
  lend: Lend,
  goOn: (call: Call) => unknown,
): void {
  const { cleanup } = call;
  const given = new Set<unknown>();
  let mayCallBack = true;

  function use(value: unknown): unknown {
    if (!mayCallBack) refuseSecondCall(node, cleanup);
    else {
      mayCallBack = false;
      const { floor } = cleanup;
      cleanup.floor = addCloser(cleanup, node, () => {});
      store(call, node, value);
      goOn(call);
      cleanup.floor = floor;
    }
    if (cleanup.hasFailed) given.add(cleanup.error);
    return resultOf(call);
  }

  if (syncArounds === MAX_SYNC_AROUNDS) {
    const reason =
      `it is inside ${MAX_SYNC_AROUNDS} arounds of sync calls. Use hatchEggs, which has no such limit.`;
    throw errorAt(node, "depth", reason);
  }
  syncArounds++;
  try {
    const outcome = lend(use);
    if (isThenable(outcome)) {
      followPromise(outcome)?.catch((error) => {
        if (!given.has(error)) reportLate(error);
      });
      throw refuseAsync(node);
    }
    if (mayCallBack) throw errorAt(node, "invalid", NEVER);
  } catch (error) {
    if (!given.has(error)) throw error;
  } finally {
    mayCallBack = false;
    syncArounds--;
  }
}

/** Fails the call, with what made the library try again as the cause. */
function refuseSecondCall(node: Node, cleanup: Cleanup): Error {
  const error = errorAt(
    node,
    "invalid",
    "its around called back twice or too late, but a body runs once. To retry, call the hatched function again.",
  );
  if (cleanup.hasFailed) error.cause = cleanup.error;
  fail(cleanup, error);
  return error;
}

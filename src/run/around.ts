/** Runs the rest of a call inside the callback that a library lends a value to. */
import type { Node } from "../compile/mod.ts";
import { reportLate } from "../errors.ts";
import { ignore, isThenable, type Wait } from "../values.ts";
import { type Call, extrasOf, homeOf, resultOf, store } from "./call.ts";
import { addCloser, type Cleanup, fail } from "./cleanup.ts";
import { errorAt, refuseAsync } from "./errors.ts";
import { defer } from "./hold/promises.ts";
import type { Lend } from "./lender.ts";

const NEVER = "its around never called back. Call the callback once.";
const EARLY =
  "its around returned before the callback's promise had settled. Return or await that promise; a library that cannot needs hatchEggs.sync.";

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
      await lend(use);
      if (!closer) {
        throw errorAt(node, "invalid", hasCalledBack ? EARLY : NEVER);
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

  try {
    const outcome = lend(use);
    if (isThenable(outcome)) {
      Promise.resolve(outcome).catch((error) => {
        if (!given.has(error)) reportLate(error);
      });
      throw refuseAsync(node);
    }
    if (mayCallBack) throw errorAt(node, "invalid", NEVER);
  } catch (error) {
    if (!given.has(error)) throw error;
  } finally {
    mayCallBack = false;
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

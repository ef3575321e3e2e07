/**
 * `Egg.around`: a library passes a value to a callback, as
 * `db.transaction(use)` does. The rest of the call runs inside that callback,
 * up to this egg's cleanup, which lets the callback end and waits for the
 * library to finish.
 */
import {
  asyncFault,
  faultAt,
  type Node,
  type OpenStep,
} from "../../compile/mod.ts";
import { reportLate } from "../../errors.ts";
import { defer, followPromise, ignore } from "../../promises.ts";
import { isThenable } from "../../values.ts";
import { type Call, resultOf, store } from "../call.ts";
import { addResource, type Cleanup, fail } from "../cleanup.ts";
import type { Around } from "../inspect.ts";
import { advance, runNested } from "../loop.ts";

const NEVER = "its around never called back. Call the callback once.";
const NOT_AWAITED =
  "its around returned before the callback's promise had settled. Return that promise; a library that cannot needs hatchEggs.sync.";
const ENDED_EARLY =
  "its around returned before the callback's promise had settled. Return that promise, and do not call commit() or rollback(): return, or throw.";

/**
 * The loop that called this waits for the returned promise. Meanwhile another
 * loop runs the same call, in the async context of the callback.
 */
export function enterAround(
  call: Call,
  step: OpenStep,
  around: Around,
): Promise<unknown> {
  const { owner, cleanup } = call;
  const { node } = call.step = step;
  if (call.program.nest) {
    throw faultAt(
      node,
      "it is an around, and a nest would keep one value for every call. Do not share what depends on it.",
    );
  }
  // A result that is held inside the callback has to reach the caller from
  // there.
  if (owner === call) call.earlyResult ??= defer();

  const outerLoopMayGoOn = defer();
  const callbackResult = defer<unknown>();
  ignore(callbackResult.promise);
  /** The errors that the library was given, and is expected to throw again. */
  const ownErrors = new Set<unknown>();
  let hasCalledBack = false;
  let hasReturned = false;
  /** The cleanup that has got to this egg, once one has. */
  let closedBy: Cleanup | undefined;

  /** A lazy egg's attempt hands what it has opened to its owner. */
  const currentHolder = (): Call => call.phase === "opening" ? call : owner;

  function use(value: unknown): Promise<unknown> {
    if (hasCalledBack || hasReturned) {
      const error = secondCallFault(node, closedBy ?? currentHolder().cleanup);
      ownErrors.add(error);
      failFromOutside(error);
      const refusal = Promise.reject(error);
      ignore(refusal);
      return refusal;
    }
    hasCalledBack = true;
    const resource = addResource(owner.cleanup, node, close);
    store(call, node, value);
    // A lazy egg cannot wrap a body that is running already.
    if (owner !== call) outerLoopMayGoOn.resolve();
    else {
      const { floor } = cleanup;
      cleanup.floor = resource;
      const leave = (): void => {
        cleanup.floor = floor;
        outerLoopMayGoOn.resolve();
      };
      runNested(call).then(leave, leave);
    }
    return callbackResult.promise;
  }

  function close(closing: Cleanup): Promise<void> {
    closedBy = closing;
    if (closing.hasFailed) {
      ownErrors.add(closing.error);
      callbackResult.reject(closing.error);
    } else callbackResult.resolve(owner.result);
    return libraryEnd;
  }

  /** What is running is still awaited, but nothing more starts. */
  function failFromOutside(error: unknown): void {
    const holder = currentHolder();
    if (closedBy) fail(closedBy, error);
    else holder.hooks.onError(holder, error);
  }

  async function runLibrary(): Promise<void> {
    try {
      const outcome = around.run(use);
      await outcome;
      if (closedBy) return;
      const early = isThenable(outcome) ? ENDED_EARLY : NOT_AWAITED;
      throw faultAt(node, hasCalledBack ? early : NEVER);
    } catch (error) {
      if (ownErrors.has(error)) return;
      if (closedBy) throw error;
      if (hasCalledBack) failFromOutside(error);
      else outerLoopMayGoOn.reject(error);
    } finally {
      hasReturned = true;
    }
  }

  const libraryEnd = runLibrary();
  return outerLoopMayGoOn.promise;
}

/** A sync call stays on the stack inside each of its `around`s. */
const MAX_SYNC_AROUNDS = 500;
let syncArounds = 0;

/**
 * The same for a sync call, whose callback returns when the inner eggs have
 * closed.
 */
export function enterAroundSync(
  call: Call,
  { node }: OpenStep,
  around: Around,
): undefined {
  const { cleanup } = call;
  const ownErrors = new Set<unknown>();
  let mayCallBack = true;

  function use(value: unknown): unknown {
    if (!mayCallBack) fail(cleanup, secondCallFault(node, cleanup));
    else {
      mayCallBack = false;
      const { floor } = cleanup;
      cleanup.floor = addResource(cleanup, node, () => {});
      store(call, node, value);
      advance(call);
      cleanup.floor = floor;
    }
    if (cleanup.hasFailed) ownErrors.add(cleanup.error);
    return resultOf(call);
  }

  if (syncArounds === MAX_SYNC_AROUNDS) {
    throw faultAt(
      node,
      `it is inside ${MAX_SYNC_AROUNDS} arounds. Use hatchEggs, not hatchEggs.sync.`,
      "depth",
    );
  }
  syncArounds++;
  try {
    const outcome = around.run(use);
    if (isThenable(outcome)) {
      followPromise(outcome)?.catch((error) => {
        if (!ownErrors.has(error)) reportLate(error);
      });
      throw asyncFault(node);
    }
    if (mayCallBack) throw faultAt(node, NEVER);
  } catch (error) {
    if (!ownErrors.has(error)) throw error;
  } finally {
    mayCallBack = false;
    syncArounds--;
  }
}

/**
 * Its cause is the failure that made the library try again, if there was one.
 */
function secondCallFault(
  node: Node,
  { hasFailed, error: cause }: Cleanup,
): Error {
  const error = faultAt(
    node,
    "its around called back twice or too late, but a body runs once. To retry, call the hatched function again.",
  );
  if (hasFailed) error.cause = cause;
  return error;
}

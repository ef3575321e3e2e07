/**
 * Closes what a call has opened, in reverse order, and loses no error on the
 * way.
 */
import { asyncFault, faultAt, type Node } from "../compile/mod.ts";
import { cannotCatch } from "../discover/mod.ts";
import { combineErrors, reportLate } from "../errors.ts";
import { followPromise } from "../promises.ts";
import { type AnyGenerator, isThenable, type Wait } from "../values.ts";

/** Something that is open. They form a stack. */
export interface Resource {
  readonly node: Node;
  /** How to close it, unless it is a generator that waits at its `yield`. */
  readonly close: ((cleanup: Cleanup) => unknown) | undefined;
  readonly generator: AnyGenerator | undefined;
  /** Its provider gave the generator through a promise. */
  readonly wasPromised: boolean;
  below: Resource | undefined;
}

/** What a call has opened, and whether the call has failed. */
export interface Cleanup {
  top: Resource | undefined;
  /**
   * The `Egg.around` that the call is running inside. Closing stops above it.
   */
  floor: Resource | undefined;
  /** The resource that is being closed. */
  closing: Resource | undefined;
  hasFailed: boolean;
  error: unknown;
  isSync: boolean;
  readonly cleanupTimeout: number | undefined;
  /** Is told when the closing of a resource begins, fails and ends. */
  observer: {
    beginClosing(resource: Resource, work: () => unknown): unknown;
    fail(resource: Resource, error: unknown): void;
    end(resource: Resource): void;
  } | undefined;
}

const CAUSE_ADVICE =
  "\n  To have a generator's error replace the one that it caught, give it that one as { cause }.";

export function addResource(
  cleanup: Cleanup,
  node: Node,
  close: Resource["close"],
  generator?: AnyGenerator,
  wasPromised = false,
): Resource {
  return cleanup.top = {
    node,
    close,
    generator,
    wasPromised,
    below: cleanup.top,
  };
}

/** Makes the call fail. An earlier error stays reachable from the new one. */
export function fail(cleanup: Cleanup, error: unknown, advice?: string): void {
  cleanup.error = cleanup.hasFailed
    ? combineErrors(cleanup.error, error, advice)
    : error;
  cleanup.hasFailed = true;
}

/**
 * Takes an error from after the body: that of the resource being closed, if
 * any.
 */
export function failToClose(cleanup: Cleanup, error: unknown): void {
  const { closing, observer } = cleanup;
  const isRethrown = cleanup.hasFailed && error === cleanup.error;
  if (closing && !isRethrown) observer?.fail(closing, error);
  if (closing) observer?.end(closing);
  cleanup.closing = undefined;
  fail(cleanup, error, closing?.generator && CAUSE_ADVICE);
}

/**
 * Goes on with the outcome of the last wait, up to the next. It never throws.
 */
export function closeAll(cleanup: Cleanup, outcome?: unknown): Wait {
  while (cleanup.closing !== undefined || cleanup.top !== cleanup.floor) {
    try {
      outcome = cleanup.closing
        ? finishClosing(cleanup, outcome)
        : beginClosing(cleanup);
      if (isThenable(outcome)) return limitWait(cleanup, outcome);
    } catch (error) {
      failToClose(cleanup, error);
    }
  }
  return undefined;
}

function beginClosing(cleanup: Cleanup): unknown {
  const resource = cleanup.closing = cleanup.top!;
  cleanup.top = resource.below;
  const { observer } = cleanup;
  return observer
    ? observer.beginClosing(resource, close.bind(null, cleanup, resource))
    : close(cleanup, resource);
}

function close(
  cleanup: Cleanup,
  { node, close, generator, wasPromised }: Resource,
): unknown {
  if (generator === undefined) return close!(cleanup);
  return cleanup.hasFailed && !cannotCatch(node.info, generator, wasPromised)
    ? generator.throw(cleanup.error)
    : generator.next();
}

/**
 * A generator that has yielded again is not closed yet, and is told to return.
 */
function finishClosing(cleanup: Cleanup, outcome: unknown): unknown {
  const resource = cleanup.closing!;
  const { node, generator } = resource;
  if (generator === undefined || (outcome as IteratorResult<unknown>).done) {
    cleanup.closing = undefined;
    return cleanup.observer?.end(resource);
  }
  const error = faultAt(
    node,
    "it yielded twice. A generator has to yield once.",
    "invalid",
    "close",
  );
  cleanup.observer?.fail(resource, error);
  cleanup.observer?.end(resource);
  fail(cleanup, error);
  // If it yields yet again, it is left alone.
  cleanup.closing = { ...resource, generator: undefined };
  return generator.return(undefined);
}

/**
 * A sync call cannot wait at all, and any other only for its `cleanupTimeout`.
 */
function limitWait(
  { cleanupTimeout, isSync, closing }: Cleanup,
  pending: PromiseLike<unknown>,
): Wait {
  const { node } = closing!;
  if (isSync) {
    followPromise(pending)?.catch(reportLate);
    throw asyncFault(node, "close");
  }
  return cleanupTimeout === undefined
    ? pending
    : withTimeout(Promise.resolve(pending), cleanupTimeout, node);
}

function withTimeout(
  closed: Promise<unknown>,
  timeout: number,
  node: Node,
): Wait {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      closed.catch(reportLate);
      const reason =
        `it took over ${timeout} ms. Find what it waits for, or raise cleanupTimeout.`;
      reject(faultAt(node, reason, "timeout", "close"));
    }, timeout);
    closed.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

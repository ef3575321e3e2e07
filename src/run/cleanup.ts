import type { Node } from "../compile/mod.ts";
import { isUnguarded } from "../discover/mod.ts";
import { combineWithAdvice, reportLate } from "../errors.ts";
import {
  type AnyGenerator,
  followPromise,
  isThenable,
  type Wait,
} from "../values.ts";
import { errorAt, refuseAsync } from "./errors.ts";
import type { Tracing } from "./tracing.ts";

/** Something that is open. They form a stack. */
export interface Resource {
  readonly node: Node;
  /** A suspended generator, or else how to close it. */
  readonly generator: AnyGenerator | undefined;
  readonly close: ((cleanup: Cleanup) => unknown) | undefined;
  /** Its provider gave the generator through a promise. */
  readonly wasPromised: boolean;
  below: Resource | undefined;
}

/** What a call has opened, and how the call has gone so far. */
export interface Cleanup {
  top: Resource | undefined;
  /** Closing stops at this resource, as the call is running inside it. */
  floor: Resource | undefined;
  /** The resource whose outcome is due. */
  closing: Resource | undefined;
  hasFailed: boolean;
  error: unknown;
  isSync: boolean;
  readonly timeout: number | undefined;
  readonly tracing: Tracing | undefined;
}

const CAUSE_ADVICE =
  "\n  To have a generator's error replace the one that it caught, give it that one as { cause }.";

export function createCleanup(
  isSync: boolean,
  timeout: number | undefined,
  tracing: Tracing | undefined,
): Cleanup {
  return {
    top: undefined,
    floor: undefined,
    closing: undefined,
    hasFailed: false,
    error: undefined,
    isSync,
    timeout,
    tracing,
  };
}

export function addGenerator(
  cleanup: Cleanup,
  node: Node,
  generator: AnyGenerator,
  wasPromised: boolean,
): void {
  const below = cleanup.top;
  cleanup.top = { node, generator, close: undefined, wasPromised, below };
}

export function addCloser(
  cleanup: Cleanup,
  node: Node,
  close: (cleanup: Cleanup) => unknown,
): Resource {
  const below = cleanup.top;
  cleanup.top = {
    node,
    generator: undefined,
    close,
    wasPromised: false,
    below,
  };
  return cleanup.top;
}

/** Moves these nodes' resources to an empty stack, and keeps their order. */
export function moveResources(
  from: Cleanup,
  to: Cleanup,
  nodes: ReadonlySet<Node>,
): void {
  const all: Resource[] = [];
  for (let at = from.top; at; at = at.below) all.push(at);
  from.top = undefined;
  for (const resource of all.reverse()) {
    const stack = nodes.has(resource.node) ? to : from;
    resource.below = stack.top;
    stack.top = resource;
  }
}

/** Makes the call fail, and loses no earlier error. */
export function fail(cleanup: Cleanup, error: unknown, advice = ""): void {
  cleanup.error = cleanup.hasFailed
    ? combineWithAdvice(cleanup.error, error, advice)
    : error;
  cleanup.hasFailed = true;
}

/** Takes a failure after the body: that of the resource being closed, if any. */
export function failToClose(cleanup: Cleanup, error: unknown): void {
  const { closing, tracing } = cleanup;
  const isRethrown = cleanup.hasFailed && error === cleanup.error;
  if (closing && !isRethrown) tracing?.fail(closing, error);
  if (closing) tracing?.end(closing);
  cleanup.closing = undefined;
  fail(cleanup, error, closing?.generator && CAUSE_ADVICE);
}

/** Closes up to the next wait, given the outcome of the last. Never throws. */
export function closeAll(cleanup: Cleanup, outcome?: unknown): Wait {
  for (;;) {
    const { closing, top } = cleanup;
    try {
      if (closing !== undefined) {
        outcome = checkClosed(cleanup, closing, outcome);
      } else if (top === cleanup.floor) return undefined;
      else {
        cleanup.top = top!.below;
        cleanup.closing = top;
        outcome = cleanup.tracing === undefined
          ? close(cleanup, top!)
          : closeInSpan(cleanup, top!);
      }
      if (outcome !== undefined && isThenable(outcome)) {
        return limit(cleanup, outcome);
      }
    } catch (error) {
      failToClose(cleanup, error);
    }
  }
}

function closeInSpan(cleanup: Cleanup, resource: Resource): unknown {
  const { node } = resource;
  const work = (): unknown => close(cleanup, resource);
  // Letting go of a nest's value closes nothing.
  if (node.recipe.share) return work();
  return cleanup.tracing!.begin(resource, `close ${node.name}`, work);
}

function close(cleanup: Cleanup, resource: Resource): unknown {
  const { node, generator, wasPromised } = resource;
  if (generator === undefined) return resource.close!(cleanup);
  return cleanup.hasFailed && !isUnguarded(node.recipe, generator, wasPromised)
    ? generator.throw(cleanup.error)
    : generator.next();
}

/** Ends a resource's closing, unless it is a generator that has to be stopped. */
function checkClosed(
  cleanup: Cleanup,
  resource: Resource,
  outcome: unknown,
): unknown {
  const { node, generator } = resource;
  if (generator === undefined || (outcome as IteratorResult<unknown>).done) {
    cleanup.closing = undefined;
    cleanup.tracing?.end(resource);
    return undefined;
  }
  const reason = "it yielded twice. A generator has to yield once.";
  const error = errorAt(node, "invalid", reason, "close");
  cleanup.tracing?.fail(resource, error);
  cleanup.tracing?.end(resource);
  fail(cleanup, error);
  // It gets one more chance to end, and is left alone if it yields again.
  cleanup.closing = { ...resource, generator: undefined };
  return generator.return(undefined);
}

/** A sync call cannot wait at all, and any other for `cleanupTimeout`. */
function limit(cleanup: Cleanup, closing: PromiseLike<unknown>): Wait {
  const { timeout, isSync } = cleanup;
  if (timeout === undefined && !isSync) return closing;

  const { node } = cleanup.closing!;
  if (isSync) {
    followPromise(closing)?.catch(reportLate);
    throw refuseAsync(node, "close");
  }
  const closed = Promise.resolve(closing);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      closed.catch(reportLate);
      const reason =
        `it took over ${timeout} ms. Find what it waits for, or raise cleanupTimeout.`;
      reject(errorAt(node, "timeout", reason, "close"));
    }, timeout);
    closed.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

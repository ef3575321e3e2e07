import { combineErrors, fault, reportLate } from "../../../errors.ts";
import { type Hold, TIME_TO_STOP } from "./hold.ts";
import { defer } from "../../../promises.ts";
import { captureContext } from "./async_context.ts";
import { openSource } from "./source.ts";

type Controller = ReadableStreamDefaultController<unknown> & {
  readonly byobRequest?: ReadableStreamBYOBRequest | null;
};

/** What a stream is built from. Node's types have no global name for it. */
type Underlying = ConstructorParameters<typeof ReadableStream<unknown>>[0];

/**
 * Passes a stream's chunks on as they are asked for, and its end only once the
 * call has finished. A client that was told a `length` needs no end to believe
 * that it has everything, so the chunk that reaches it waits as well.
 */
export function relay(
  stream: ReadableStream,
  idleTimeout: number,
  signal: AbortSignal | undefined,
  length = Infinity,
): Hold {
  const source = openSource(stream, fail);
  const inCall = captureContext();
  const drained = defer();
  const finished = defer();
  const withheld: unknown[] = [];
  let controller: Controller;
  let idleTimer: ReturnType<typeof setTimeout> | undefined;
  let isEnding = false;
  /** The failures that came from the source, the reader or the signal. */
  const expected: unknown[] = [];

  /** Returns false if the stream has already come to some other end. */
  function beginEnding(): boolean {
    if (isEnding) return false;
    isEnding = true;
    clearTimeout(idleTimer);
    signal?.removeEventListener("abort", abort);
    return true;
  }

  /** Cancels the source, gives it time to stop, and then fails the call. */
  function stop(reason: unknown, isUnexpected?: boolean): void {
    if (!beginEnding()) return;
    if (!isUnexpected) expected.push(reason);
    let failure = reason;
    let isLate = false;
    // Nothing shows when a source has stopped: a pipe, a `pull` or a writer may
    // still be using an egg after `cancel()` has resolved.
    setTimeout(() => {
      isLate = true;
      drained.reject(failure);
    }, Math.min(idleTimeout, TIME_TO_STOP));
    inCall(() => source.cancel(reason)).catch((error) => {
      if (isLate) reportLate(error);
      else failure = combineErrors(reason, error);
    });
  }

  /** A source that has failed by itself has stopped. */
  function fail(error: unknown): void {
    if (!beginEnding()) return;
    expected.push(error);
    drained.reject(error);
  }

  function abort(): void {
    stop(signal!.reason);
  }

  function expire(): void {
    const message =
      `Cannot hold a stream: it lay unread for ${idleTimeout} ms. Read or cancel it, or raise idleTimeout.`;
    stop(fault("timeout", message), true);
  }

  function awaitReader(): void {
    idleTimer = setTimeout(expire, idleTimeout);
    unref(idleTimer);
  }

  /** Reads until there is a chunk to pass on, or the source has ended. */
  async function readNextChunk(): Promise<void> {
    while (!isEnding) {
      const size = controller.byobRequest?.view?.byteLength;
      const { done, value } = await source.read(size);
      // Cancelling the source ends a read as if all had gone well.
      if (isEnding) return;
      if (done) {
        beginEnding();
        return drained.resolve();
      }
      if (length < Infinity) length -= sizeOf(value);
      if (length > 0) {
        awaitReader();
        return controller.enqueue(value);
      }
      withheld.push(value);
    }
  }

  function close(): void {
    for (const chunk of withheld.splice(0)) controller.enqueue(chunk);
    controller.close();
    // Closing alone leaves a BYOB read waiting.
    controller.byobRequest?.respond(0);
  }

  const result = new ReadableStream({
    type: source.isBytes ? "bytes" : undefined,
    start: (given: Controller) => controller = given,
    async pull(): Promise<void> {
      clearTimeout(idleTimer);
      await inCall(readNextChunk).catch(stop);
      if (isEnding) await finished.promise;
    },
    cancel(reason: unknown): Promise<void> {
      stop(
        reason ?? new DOMException("The stream was cancelled", "AbortError"),
      );
      return finished.promise;
    },
  } as Underlying, { highWaterMark: 0 });

  awaitReader();
  if (signal?.aborted) abort();
  else signal?.addEventListener("abort", abort);

  return {
    result,
    drained: drained.promise,
    finish({ hasFailed, error }): void {
      finished.resolve();
      if (hasFailed) {
        // A server may drop a stream's error, so it is reported as well.
        if (!expected.includes(error)) reportLate(error);
        controller.error(error);
      } else {
        try {
          close();
        } catch (error) {
          // The reader has left, or the bytes ended inside an array's element.
          controller.error(error);
        }
      }
    },
  };
}

/** The bytes that a chunk takes on the wire. Some servers accept strings. */
function sizeOf(chunk: unknown): number {
  return (chunk as Uint8Array).byteLength ?? new Blob([chunk as string]).size;
}

/** Lets the process exit although the timer is set. */
function unref(timer: unknown): void {
  const { Deno } = globalThis as { Deno?: { unrefTimer(id: number): void } };
  if (typeof timer === "number") Deno?.unrefTimer(timer);
  else (timer as { unref?(): void }).unref?.();
}

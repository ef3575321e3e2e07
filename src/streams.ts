import type { HandOver } from "./mode.ts";
import type { CleanupStack } from "./cleanup.ts";
import { fault } from "./errors.ts";
import { flavorOf } from "./values.ts";

/** Puts off cleanup until a returned `Response` or stream has been read. */
export function holdStreams(idleTimeout = 60_000): HandOver {
  return (result, cleanup) => {
    // Some servers replace the global `Response` with a subclass.
    const isResponse = result instanceof Response ||
      flavorOf(result) === "Response";
    if (!cleanup.top) return;
    const source = isResponse ? (result as Response).body : result;
    if (!(source instanceof ReadableStream)) return;
    const stream = relay(source.getReader(), cleanup, idleTimeout);
    return isResponse ? new Response(stream, result as Response) : stream;
  };
}

function relay(
  reader: ReadableStreamDefaultReader<unknown>,
  cleanup: CleanupStack,
  idleTimeout: number,
): ReadableStream {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let ending: Promise<void> | undefined;

  function whenIdle(action: (value?: unknown) => void): void {
    clearTimeout(timer);
    timer = setTimeout(action, idleTimeout);
    unref(timer);
  }

  async function close(known?: unknown): Promise<void> {
    clearTimeout(timer);
    await cleanup.closeLate(known);
  }

  /** Fails the call. `known` is an error that the reader has or will be given. */
  function abort(error: unknown, known: unknown = error): Promise<void> {
    return ending ??= new Promise((resolve) => {
      cleanup.fail(error);
      // The source may still be using an egg, but it may also never stop.
      whenIdle(resolve);
      reader.cancel(error).catch((late) => cleanup.fail(late)).then(resolve);
    }).then(() => close(known));
  }

  function expire(): void {
    abort(
      fault(
        "timeout",
        `Cannot hold a stream: it lay unread for ${idleTimeout} ms. Read or cancel it, or raise idleTimeout.`,
      ),
      null,
    );
  }

  whenIdle(expire);
  reader.closed.catch(abort);
  return new ReadableStream({
    async pull(controller): Promise<void> {
      if (!ending) clearTimeout(timer);
      const step = await reader.read().catch(abort);
      if (!ending && !step!.done) {
        whenIdle(expire);
        return controller.enqueue(step!.value);
      }
      // The reader sees the end only once the transaction has committed.
      await (ending ??= close());
      cleanup.check();
      controller.close();
    },
    cancel: (reason) =>
      abort(
        reason ?? new DOMException("The stream was cancelled", "AbortError"),
      ),
  }, { highWaterMark: 0 });
}

/** Lets the process exit although the timer is set. */
function unref(timer: unknown): void {
  const { Deno } = globalThis as { Deno?: { unrefTimer(id: number): void } };
  if (typeof timer === "number") Deno?.unrefTimer(timer);
  else (timer as { unref?(): void }).unref?.();
}

import { ignore } from "../../../promises.ts";

/** Node's types have no global name for this. */
interface ReadResult {
  readonly done: boolean;
  readonly value?: unknown;
}

/**
 * The stream that the hatched function returned, locked for the relay to read.
 */
interface Source {
  /** Whether it is a byte stream, which a BYOB reader can read. */
  readonly isBytes: boolean;
  /** Reads into a buffer of this size, or else takes the chunk that comes. */
  read(size?: number): Promise<ReadResult>;
  cancel(reason: unknown): Promise<void>;
}

type Reader = ReadableStreamDefaultReader<unknown> & ReadableStreamBYOBReader;

/** Locks a stream. `onError` hears of its failure even while nobody reads. */
export function openSource(
  stream: ReadableStream,
  onError: (error: unknown) => void,
): Source {
  const isBytes = isByteStream(stream);
  let reader: Reader;
  let isByob = false;

  function lock(): void {
    const own = stream.getReader(isByob ? { mode: "byob" } : {}) as Reader;
    reader = own;
    own.closed.catch((error) => {
      // Releasing a reader rejects this too.
      if (reader === own) onError(error);
    });
  }

  lock();
  return {
    isBytes,
    read(size): Promise<ReadResult> {
      // A byte source may work with one kind of reader only, so it gets the
      // kind that it would have got without the relay.
      if (isByob !== !!size) {
        isByob = !isByob;
        reader.releaseLock();
        lock();
      }
      return size ? reader.read(new Uint8Array(size)) : reader.read();
    },
    cancel: (reason) => reader.cancel(reason),
  };
}

function isByteStream(stream: ReadableStream): boolean {
  // A look-alike may ignore the mode, and end when its reader is released.
  if (!(stream instanceof ReadableStream)) return false;
  try {
    const reader = stream.getReader({ mode: "byob" });
    ignore(reader.closed);
    reader.releaseLock();
    return true;
  } catch {
    return false;
  }
}

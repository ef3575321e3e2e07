import type { HandOver } from "./mode.ts";
import type { CleanupStack } from "./cleanup.ts";
import type { Hold } from "./run/hold/hold.ts";
import { holdStream } from "./run/hold/stream.ts";
import { ASYNC_DISPOSE } from "./values.ts";

/** Puts off cleanup until a returned `Response` or stream has been read. */
export function holdStreams(idleTimeout = 60_000): HandOver {
  return (result, cleanup) => {
    const hold = cleanup.top && holdStream(result, { idleTimeout });
    return hold && closeAfter(hold, cleanup);
  };
}

/** Cleans up once a hold has drained, and gives its result meanwhile. */
export function closeAfter(hold: Hold, cleanup: CleanupStack): object {
  const finish = (): void => hold.finish(cleanup);
  hold.drained
    .catch((error) => cleanup.fail(error))
    .then(() => cleanup[ASYNC_DISPOSE]())
    .then(finish, finish);
  return hold.result as object;
}

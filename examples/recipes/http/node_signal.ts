import type { ServerResponse } from "node:http";
import type { Http2ServerResponse } from "node:http2";

/** Aborts if the client leaves before its response has been ended. */
export function getSignal(
  { response }: { response: ServerResponse | Http2ServerResponse },
): AbortSignal {
  const controller = new AbortController();
  // On HTTP/2, `writableFinished` is true for a cancelled response too.
  const abortIfCut = () => {
    if (!response.writableEnded) controller.abort();
  };
  const { destroyed } = "stream" in response ? response.stream : response;
  if (destroyed) abortIfCut();
  else response.once("close", abortIfCut);
  return controller.signal;
}

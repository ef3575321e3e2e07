import type { ServerResponse } from "node:http";

/** Aborts if the client leaves before its response is complete. */
export function getSignal({ response }: { response: ServerResponse }) {
  const controller = new AbortController();
  const abortIfCut = () => {
    if (!response.writableFinished) controller.abort();
  };
  if (response.destroyed) abortIfCut();
  else response.once("close", abortIfCut);
  return controller.signal;
}

import { tagOf } from "../../../values.ts";
import type { Hold } from "./hold.ts";
import { relay } from "./relay.ts";
import { holdResponse } from "./response.ts";

/**
 * Holds a result that is a stream, or a response with a body. A body that it
 * cannot hold is cancelled before it throws.
 */
export function holdStream(
  result: unknown,
  idleTimeout: number,
  signal: AbortSignal | undefined,
): Hold | undefined {
  // Libraries bring classes of their own, which `instanceof` would miss.
  const tag = tagOf(result);
  if (result instanceof Response || tag === "Response") {
    return holdResponse(result as Response, idleTimeout, signal);
  }
  if (result instanceof ReadableStream || tag === "ReadableStream") {
    return relay(result as ReadableStream, idleTimeout, signal);
  }
  return undefined;
}

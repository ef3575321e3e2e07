import { flavorOf } from "../../values.ts";
import type { Hold } from "./hold.ts";
import { relay, type StreamOptions } from "./relay.ts";
import { holdResponse } from "./response.ts";

/**
 * Holds a result that is a stream, or a response with a body. If it throws,
 * nothing has begun.
 */
export function holdStream(
  result: unknown,
  options: StreamOptions,
): Hold | undefined {
  // Libraries bring classes of their own, which `instanceof` would miss.
  const flavor = flavorOf(result);
  if (result instanceof Response || flavor === "Response") {
    return holdResponse(result as Response, options);
  }
  if (result instanceof ReadableStream || flavor === "ReadableStream") {
    return relay(result as ReadableStream, options);
  }
  return undefined;
}

/**
 * The option `before`. A guard refuses a call by throwing. One that tries to
 * refuse in the way of some other framework must not let the call in.
 */
import { faultAt, type Node } from "../../compile/mod.ts";
import { isError, isObject, tagOf } from "../../values.ts";
import { someArgument } from "../arguments.ts";
import type { Call } from "../call.ts";

export function checkGuard({ args, values }: Call, node: Node): void {
  const value = values[node.index];
  const mistake = someArgument(args, isSentResponse)
    ? "sent a response. To refuse, throw."
    : isRefusal(value)
    ? "gave false, an Error or a Response. To refuse, throw."
    : looksLikeGuard(value) &&
      "gave a provider that would never run. List what it makes: requireRole(…), or new Checker(…).";
  if (mistake) throw faultAt(node, `it is a guard, and ${mistake}`);
}

/**
 * Whether it is a response of Node's, or a reply of Fastify's, that has been
 * sent.
 */
function isSentResponse(value: unknown): boolean {
  if (!isObject(value) || !("statusCode" in value)) return false;
  const isRefusing = Number(value["statusCode"]) >= 300;
  if ("raw" in value && "sent" in value) {
    // `sent` waits for async `onSend` hooks, but sending sets a header at once.
    const reply = value as { hasHeader?(name: string): boolean };
    return value["sent"] === true ||
      isRefusing &&
        ["content-type", "location"].some((name) => reply.hasHeader?.(name));
  }
  // Middleware that compresses or saves a session ends the response later.
  return "writableEnded" in value &&
    (value["writableEnded"] === true ||
      isRefusing && value["headersSent"] === true);
}

function isRefusal(value: unknown): boolean {
  if (!isObject(value)) return value === false;
  return isError(value) ||
    Symbol.toStringTag in value && tagOf(value) === "Response";
}

/** A client that can be called, like knex, has keys and so is no guard. */
function looksLikeGuard(value: unknown): boolean {
  if (typeof value === "function") return Object.keys(value).length === 0;
  return isObject(value) && "hatch" in value &&
    typeof value["hatch"] === "function";
}

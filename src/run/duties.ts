/** What a call does with the values of its `signal` and `before` providers. */
import type { Node } from "../compile/mod.ts";
import { flavorOf, isError, isObject } from "../values.ts";
import { listArguments } from "./arguments.ts";
import type { Call } from "./call.ts";
import { errorAt } from "./errors.ts";

/** Takes a node's value as the call's signal, or as one more of them. */
export function watchSignal(call: Call, node: Node): void {
  const signal = call.values[node.index] as AbortSignal | undefined;
  if (typeof signal?.aborted !== "boolean") {
    const reason = "it is a signal's provider, and has to give an AbortSignal.";
    throw errorAt(node, "invalid", reason);
  }
  const isAnother = call.signal !== undefined && call.signal !== signal;
  call.signal = isAnother ? AbortSignal.any([call.signal!, signal]) : signal;
}

/** A guard that gives one of these values has not done what its author meant. */
export function checkGuard(call: Call, node: Node): void {
  if (call.passed.some(hasAnswered) || listArguments(call).some(hasAnswered)) {
    const reason =
      "it is a guard, and a response has been sent. To refuse, throw, and leave the response to the error handler.";
    throw errorAt(node, "invalid", reason);
  }
  const value = call.values[node.index];
  if (isRefusal(value)) {
    const reason =
      "it is a guard, and gave false, an Error or a Response. To refuse, throw.";
    throw errorAt(node, "invalid", reason);
  }
  if (isGuardItself(value)) {
    const reason =
      "it is a guard, and gave another one that would never run. List what it makes: requireRole(…), or new Checker(…).";
    throw errorAt(node, "invalid", reason);
  }
}

/** Whether it is a response of Node's, or a reply of Fastify's, that was sent. */
function hasAnswered(value: unknown): boolean {
  if (!isObject(value) || !("statusCode" in value)) return false;
  const isRefusing = Number(value["statusCode"]) >= 300;
  if ("raw" in value && "sent" in value) {
    // `sent` waits for async `onSend` hooks, but sending sets a header at once.
    const { hasHeader } = value as { hasHeader?(name: string): boolean };
    const isSending = ["content-type", "location"]
      .some((name) => hasHeader?.call(value, name));
    return value["sent"] === true || isRefusing && isSending;
  }
  if (!("writableEnded" in value)) return false;
  // Middleware that compresses or saves a session ends the response later.
  return value["writableEnded"] === true ||
    isRefusing && value["headersSent"] === true;
}

/** This is how other frameworks' guards refuse. */
function isRefusal(value: unknown): boolean {
  if (!isObject(value)) return value === false;
  return isError(value) ||
    Symbol.toStringTag in value && flavorOf(value) === "Response";
}

/** A client that can be called, like knex, has keys and is no guard. */
function isGuardItself(value: unknown): boolean {
  if (typeof value === "function") return Object.keys(value).length === 0;
  return isObject(value) && "hatch" in value &&
    typeof value["hatch"] === "function";
}

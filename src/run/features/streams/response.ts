import { fault } from "../../../errors.ts";
import { ignore } from "../../../promises.ts";
import { isDecoded } from "./decoding.ts";
import type { Hold } from "./hold.ts";
import { relay } from "./relay.ts";

/** No body is sent with these statuses, even where a runtime accepts one. */
const BODILESS = [101, 103, 204, 205, 304];

/** Holds a response by making one like it around a relay of its body. */
export function holdResponse(
  response: Response,
  idleTimeout: number,
  signal: AbortSignal | undefined,
): Hold | undefined {
  if (BODILESS.includes(response.status)) return;
  // Bun forgets a blob's content type if the body is taken before the headers.
  const { headers, body } = response;
  if (!body) return;
  const Base = findBase(response);
  const init = inherits(response, Base) ? response : translate(response);
  checkCopyable(body, init, Base);

  const wasDecoded = isDecoded(response);
  const length = wasDecoded ? NaN : parseInt(headers.get("content-length")!);
  const hold = relay(body, idleTimeout, signal, length > 0 ? length : Infinity);
  const copy = new Base(hold.result as ReadableStream, init);
  if (wasDecoded) copy.headers.delete("content-encoding");
  // With a length of 0, the headers alone would be a complete response.
  if (wasDecoded || length === 0) copy.headers.delete("content-length");
  adoptSubclass(copy, response, Base);
  return { ...hold, result: copy };
}

/**
 * Some servers replace the global `Response` with a subclass of the real one.
 */
function findBase(response: Response): typeof Response {
  const Parent = Object.getPrototypeOf(Response);
  const extendsParentOnly = !inherits(response, Response) &&
    inherits(response, Parent);
  return extendsParentOnly ? Parent : Response;
}

/** `instanceof`, without the say that `Symbol.hasInstance` gives a class. */
function inherits(value: object, { prototype }: typeof Response): boolean {
  return !!prototype && Object.prototype.isPrototypeOf.call(prototype, value);
}

/** Describes a library's response in the runtime's own terms. */
function translate({ status, statusText, headers }: Response): ResponseInit {
  const copy = new Headers();
  headers.forEach((value, name) => copy.append(name, value));
  // Some libraries have just given all their cookies as one line.
  const cookies = headers.getSetCookie?.() ?? [];
  if (cookies.length) copy.delete("set-cookie");
  for (const cookie of cookies) copy.append("set-cookie", cookie);
  return { status, statusText, headers: copy };
}

/** Refuses before the body is locked, and releases what it is read from. */
function checkCopyable(
  body: Partial<ReadableStream> & { destroy?(): void },
  init: ResponseInit,
  Base: typeof Response,
): void {
  if (!body.getReader) {
    body.destroy?.();
    throw fault(
      "invalid",
      "Cannot hold a response whose body is no ReadableStream, as node-fetch's is. Return new Response(Readable.toWeb(response.body), response).",
    );
  }
  try {
    // A server's own `Response` may check nothing until its body is taken.
    new Base("", init).body;
  } catch (error) {
    ignore(body.cancel!(error));
    const refusal = fault(
      "invalid",
      `Cannot hold a response of status ${init.status}: new Response() refuses to copy it. Return its body with another status.`,
    );
    throw Object.assign(refusal, { cause: error });
  }
}

/**
 * Gives the copy a subclass's methods and fields. Its constructor is unknown.
 */
function adoptSubclass(
  copy: Response,
  original: Response,
  Base: typeof Response,
): void {
  const prototype = Object.getPrototypeOf(original);
  if (!inherits(prototype, Base)) return;
  // A class that keeps these itself would hide the copy's from the server.
  for (
    let layer = prototype;
    layer !== Base.prototype;
    layer = Object.getPrototypeOf(layer)
  ) {
    const isOwn = (key: string): boolean => Object.hasOwn(layer, key);
    if (["body", "headers", "status"].some(isOwn)) return;
  }
  // Makes a lazy `Response` fill its own fields, so that they are not copied.
  copy.body;
  Object.setPrototypeOf(copy, prototype);
  Object.defineProperties(copy, {
    ...Object.getOwnPropertyDescriptors(original),
    ...Object.getOwnPropertyDescriptors(copy),
  });
}

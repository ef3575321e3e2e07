/** What a client sent. Express's and Fastify's requests already fit. */
export interface Incoming {
  headers: { authorization?: string | undefined };
  query?: unknown;
  body?: unknown;
}

/** Express and Fastify take the response's status from such an error. */
export class HttpError extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

/** Reads a web `Request`, as `Deno.serve` and Hono pass it. */
export async function readRequest(request: Request): Promise<Incoming> {
  const body: unknown = request.body && await request.json().catch(() => {
    throw new HttpError(400, "The body is not JSON");
  });
  return {
    headers: { authorization: request.headers.get("authorization") ?? "" },
    query: Object.fromEntries(new URL(request.url).searchParams),
    body,
  };
}

/** Answers an error where the server has no such convention. */
export function respondToError(error: unknown): Response {
  if (error instanceof HttpError) {
    return new Response(error.message, { status: error.status });
  }
  console.error(error);
  return new Response("Internal Server Error", { status: 500 });
}

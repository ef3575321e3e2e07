import { assertEquals } from "@std/assert";

export type Client = ReturnType<typeof connect>;

/** A client with its own kept-alive connection, opened again after an abort. */
export function connect(origin: string) {
  const client = Deno.createHttpClient({});
  const hangUp = new AbortController();
  return {
    send: (token: string, method: string, path: string, body?: unknown) =>
      fetch(origin + path, {
        client,
        method,
        headers: {
          authorization: `Bearer ${token}`,
          "content-type": "application/json",
          // Compressed, a long export would fit into the socket's buffers.
          "accept-encoding": "identity",
        },
        body: JSON.stringify(body),
        signal: hangUp.signal,
      }),
    /** Leaves, and gives the server the time to notice: it answers another first. */
    async hangUp() {
      hangUp.abort();
      using other = Deno.createHttpClient({});
      await (await fetch(origin, { client: other })).text();
    },
    [Symbol.dispose]: () => client.close(),
  };
}

export async function expectStatus(sent: Promise<Response>, status: number) {
  const response = await sent;
  const text = await response.text();
  assertEquals(response.status, status, `Got ${response.status}: ${text}`);
  return text;
}

export const LISTENING = /Listening on (http:[/\d.]+:\d+)/;

import { once } from "node:events";
import { createConnection } from "node:net";
import { assert, assertEquals } from "@std/assert";
import { eventually } from "./eventually.ts";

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

/** A bare connection, which sends what it is told and never closes by itself. */
export async function openSocket(origin: string) {
  const { hostname, port } = new URL(origin);
  const socket = createConnection(Number(port), hostname);
  await once(socket, "connect");
  let received = "";
  socket.on("data", (chunk) => received += chunk);
  socket.on("error", () => {}); // The server may reset it.
  return {
    write: (text: string) => void socket.write(text),
    /** Sends the head of a POST, and leaves its body to `write`. */
    post(path: string, token: string, framing: string) {
      socket.write([
        `POST ${path} HTTP/1.1`,
        `host: ${hostname}`,
        `authorization: Bearer ${token}`,
        "content-type: application/json",
        `${framing}\r\n\r\n`,
      ].join("\r\n"));
    },
    /** Waits for the first response. */
    status: () =>
      eventually(() => {
        assert(/^HTTP\/1.1 \d{3}/.test(received), "No response yet");
        return Number(received.split(" ")[1]);
      }, 30_000),
    [Symbol.dispose]: () => void socket.destroy(),
  };
}

export async function expectStatus(sent: Promise<Response>, status: number) {
  const response = await sent;
  const text = await response.text();
  assertEquals(response.status, status, `Got ${response.status}: ${text}`);
  return text;
}

export const LISTENING = /Listening on (http:[/\d.]+:\d+)/;

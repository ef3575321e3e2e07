/**
 * An HTTP client that does as little as it can. A general one, autocannon
 * included, spends longer on a request than Deno's and Bun's servers do, and so
 * would measure itself.
 */
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect } from "node:net";

const SUCCESS = "HTTP/1.1 200";
const IDLE_LIMIT_MS = 10_000;

/** Opens a connection on which every response must be a 200 with this JSON. */
export async function openConnection({ hostname, port }, path, json) {
  const request = Buffer.from(
    `GET ${path} HTTP/1.1\r\nHost: ${hostname}:${port}\r\n\r\n`,
  );
  const ending = `\r\n\r\n${JSON.stringify(json)}`;
  let response = "";
  let onAnswer;

  const refuse = () =>
    socket.destroy(new Error(`Wrong response: ${JSON.stringify(response)}`));

  function read(length, buffer) {
    response += buffer.toString("latin1", 0, length);
    if (!response.startsWith(SUCCESS)) {
      if (response.length >= SUCCESS.length) refuse();
    } else if (response.endsWith(ending)) {
      response = "";
      onAnswer();
    }
    // Any other body may be unfinished, so it is left to the idle limit.
  }

  const onread = { buffer: Buffer.alloc(4096), callback: read };
  const socket = connect({ host: hostname, port, noDelay: true, onread });
  await once(socket, "connect");

  return {
    /** Sends one request after another, for as long as `hasMore` says so. */
    send: (hasMore) =>
      new Promise((resolve, reject) => {
        onAnswer = () => hasMore() ? socket.write(request) : resolve();
        socket.on("error", reject).on("end", refuse);
        socket.setTimeout(IDLE_LIMIT_MS, refuse);
        onAnswer();
      }),
    close: () => socket.destroy(),
  };
}

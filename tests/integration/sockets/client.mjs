// An HTTP client that decodes nothing, and can tell a cut response from a whole.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { request } from "node:http";
import { addAbortSignal } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";

/** Far above what any check needs, and far below the default `idleTimeout`. */
const PATIENCE = 15_000;

export function createClient(port) {
  let calls = 0;

  function send(path, { leavesAfter, ...options } = {}) {
    const signal = AbortSignal.timeout(PATIENCE);
    const target = { host: "127.0.0.1", port, path, agent: false, signal };
    return new Promise((resolve, reject) => {
      const chunks = [];
      let response;
      const sent = request({ ...target, ...options }, (incoming) => {
        response = incoming;
        read(response);
      });
      sent.on("upgrade", (incoming, socket, head) => {
        response = incoming;
        socket.unshift(head);
        read(addAbortSignal(signal, socket));
      });
      sent.on("error", () => response ?? settle());
      sent.end();

      function read(body) {
        body.on("error", () => {});
        body.on("close", settle);
        body.on("data", (chunk) => {
          chunks.push(chunk);
          if (chunk.includes(leavesAfter ?? "\0never")) body.destroy();
        });
      }

      function settle() {
        if (signal.aborted) return reject(new Error(`${path} hung`));
        const bytes = Buffer.concat(chunks);
        resolve({
          status: response?.statusCode,
          headers: response?.headers,
          isComplete: response?.complete ?? false,
          bytes,
          text: bytes.toString(),
        });
      }
    });
  }

  /** Calls a route. `log` is what the call had done when the response ended. */
  return async function get(route, query = {}, options = {}) {
    const id = ++calls;
    const search = new URLSearchParams({ ...query, id });
    const response = await send(`/${route}?${search}`, options);
    const readLog = async () => JSON.parse((await send(`/log?id=${id}`)).text);

    async function logs(...expected) {
      const deadline = Date.now() + PATIENCE;
      let log = await readLog();
      while (log.length < expected.length && Date.now() < deadline) {
        await sleep(20);
        log = await readLog();
      }
      assert.deepEqual(log, expected);
    }

    return { ...response, log: await readLog(), logs };
  };
}

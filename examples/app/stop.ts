// An orderly stop: finish what is running, abort streams, and leave in time.
import { once } from "node:events";
import type { Server, ServerResponse } from "node:http";
import process from "node:process";
import { Egg, type Provider } from "@egg/egg";
import { HTTPException } from "hono/http-exception";

/** Docker kills a process 10 seconds after its SIGTERM. */
const DEADLINE_MS = 8_000;

const stopping = new AbortController();

/** Resolves at SIGINT or SIGTERM, and starts the clock. */
export async function untilStopped(): Promise<void> {
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  console.log("Stopping");
  stopping.abort(new HTTPException(503, { message: "The server is stopping" }));
  setTimeout(() => {
    // Exiting closes every connection, and PostgreSQL rolls back what was open.
    console.error("Stopped at the deadline, with work unfinished");
    process.exit(0);
  }, DEADLINE_MS).unref();
}

/** A stream may never end, so its signal also aborts when the process stops. */
export function abortOnStop(getSignal: Provider<AbortSignal>) {
  return function getStreamSignal(signal = Egg(getSignal)) {
    return AbortSignal.any([signal, stopping.signal]);
  };
}

/**
 * Disposing of the result closes the server once its running requests are
 * answered. `server.close()` alone goes on serving a busy keep-alive client,
 * and waits for a connection that never says a word.
 */
export function draining(server: Server): AsyncDisposable {
  const running = new Set<ServerResponse>();
  server.prependListener("request", (_request, response) => {
    if (stopping.signal.aborted) sayGoodbye(response);
    running.add(response);
    response.once("close", () => running.delete(response));
  });
  return {
    async [Symbol.asyncDispose]() {
      server.close();
      running.forEach(sayGoodbye);
      // The loop also reaches the requests that arrive while it waits.
      for (const response of running) {
        await new Promise((resolve) => response.once("close", resolve));
      }
      server.closeAllConnections();
    },
  };
}

function sayGoodbye(response: ServerResponse) {
  if (!response.headersSent) response.setHeader("connection", "close");
}

/**
 * Runs in the runtime under test, and serves each contender's Hono app on a
 * port of its own. It answers a line of JSON with a line of JSON.
 */
import process from "node:process";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const ADDRESS = { hostname: "127.0.0.1", port: 0 };

/** Serves an app in the way that Hono's docs give for this runtime. */
async function listen({ fetch }) {
  if (globalThis.Bun) return Bun.serve({ ...ADDRESS, fetch }).port;
  if (globalThis.Deno) {
    return Deno.serve({ ...ADDRESS, onListen() {} }, fetch).addr.port;
  }
  // Bundled with each contender, its copies would replace each other's globals.
  const { serve } = await import("@hono/node-server");
  return new Promise((resolve) =>
    serve({ ...ADDRESS, fetch }, ({ port }) => resolve(port))
  );
}

const questions = {
  async serve({ app }) {
    // The client then reports the error once, where Hono would log every one.
    app.onError((error, c) => c.text(String(error), 500));
    return { ...ADDRESS, port: await listen(app) };
  },

  usage({ ledger }) {
    const { user, system } = process.cpuUsage();
    return { ledger, cpuNs: (user + system) * 1e3 };
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const { question, file } = JSON.parse(line);
  try {
    const contender = await import(pathToFileURL(file).href);
    const answer = await questions[question](contender);
    console.log(JSON.stringify({ answer }));
  } catch (error) {
    console.log(JSON.stringify({ error: String(error) }));
  }
}
// The runner has gone, and the ports would keep this process alive.
process.exit();

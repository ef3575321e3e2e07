// Serves ./routes.mjs as each runtime's users would, and prints its port.
import { AsyncLocalStorage } from "node:async_hooks";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { hatchEggs } from "../../../mod.ts";
import { ROUTES } from "./routes.mjs";

const storage = new AsyncLocalStorage();
const logs = new Map();

/** It takes a while to commit, so that a response which does not wait shows. */
async function* getTransaction({ log, query }) {
  try {
    yield;
  } catch (error) {
    log("rollback");
    throw error;
  }
  await sleep(30);
  log(query.commit === "fails" ? "commit failed" : "commit");
  if (query.commit === "fails") throw new Error("The commit failed");
}

async function handle(request) {
  const url = new URL(request.url);
  const query = Object.fromEntries(url.searchParams);
  if (url.pathname === "/log") return Response.json(logs.get(query.id));

  const lines = [];
  logs.set(query.id, lines);
  const log = (line) =>
    lines.push(storage.getStore() === query.id ? line : `${line}, astray`);
  const table = { tx: getTransaction };
  const context = { request, log, query, table, upstream: process.argv[2] };
  const route = ROUTES[url.pathname.slice(1)];
  const hatch = hatchEggs.with({ holdStreams: query.held !== "no" });
  const call = route.hatchesItself ? route : hatch(table, route);
  try {
    return await storage.run(query.id, call, context);
  } catch (error) {
    return new Response(`${error.code}: ${error.message}`, { status: 500 });
  }
}

const options = { hostname: "127.0.0.1", port: 0 };
const announce = ({ port }) => console.log(`${port}`);
if (globalThis.Deno) Deno.serve({ ...options, onListen: announce }, handle);
else if (globalThis.Bun) announce(Bun.serve({ ...options, fetch: handle }));
else {
  const { serve } = await import("@hono/node-server");
  serve({ ...options, fetch: handle }, announce);
}

// Ends with the suite, however that ends.
process.stdin.on("end", () => process.exit()).resume();

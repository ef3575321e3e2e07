import { Hono } from "hono";
import { nest } from "../database.ts";
import { stopSignal } from "../stop_signal.ts";
import { addNotes, EXPORT_HEADERS, exportNotes, whoAmI } from "./notes.ts";
import { readRequest, respondToError } from "./request.ts";
import { createTables, hostname, port } from "./setup.ts";

const app = new Hono().onError(respondToError);

// Hono passes `next` too. Calling the handlers ourselves keeps it off the eggs.
app.get("/me", async (c) => {
  const request = await readRequest(c.req.raw);
  return c.json(await whoAmI({ request }));
});

app.post("/notes", async (c) => {
  const request = await readRequest(c.req.raw);
  return c.json(await addNotes({ request }), 201);
});

app.get("/export", async (c) => {
  // Hono runs this for HEAD too, and would drop the stream without cancelling it.
  if (c.req.method === "HEAD") return c.body(null, 405, { allow: "GET" });
  const request = await readRequest(c.req.raw);
  return c.body(await exportNotes({ request }), 200, EXPORT_HEADERS);
});

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await createTables();
await using _server = Deno.serve({ hostname, port }, app.fetch);
await stopSignal();

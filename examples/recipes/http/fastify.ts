import Fastify from "fastify";
import { nest } from "../database.ts";
import { stopSignal } from "../stop_signal.ts";
import { addNotes, EXPORT_HEADERS, exportNotes, whoAmI } from "./notes.ts";
import { createTables, hostname, port } from "./setup.ts";

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await using app = Fastify({ logger: { level: "error" } });

// Fastify passes `reply` too. Calling the handlers ourselves keeps it off the eggs.
app.get("/me", (request) => whoAmI({ request }));

app.post("/notes", async (request, reply) => {
  const result = await addNotes({ request });
  return reply.code(201).send(result);
});

app.get("/export", async (request, reply) => {
  const lines = await exportNotes({ request });
  return reply.headers(EXPORT_HEADERS).send(lines);
});

await createTables();
console.log(`Listening on ${await app.listen({ host: hostname, port })}`);
await stopSignal();

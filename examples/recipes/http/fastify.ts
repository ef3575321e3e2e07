import { Egg, hatchEggs } from "@egg/egg";
import Fastify, { type FastifyReply, type FastifyRequest } from "fastify";
import { Transaction } from "../database.ts";
import { nest } from "../nest.ts";
import { stopSignal } from "../stop_signal.ts";
import { getSignal } from "./node_signal.ts";
import { addNotes, EXPORT_HEADERS, exportNotes } from "./notes.ts";
import { createTables, hostname, port } from "./setup.ts";
import { getUser } from "./user.ts";

const route = hatchEggs.with({
  context: (request: FastifyRequest, reply: FastifyReply) => ({
    response: reply.raw,
    authorization: request.headers.authorization,
  }),
  signal: getSignal,
});
const streamRoute = route.with({ holdStreams: true });

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await using app = Fastify({ logger: { level: "error" } });

app.get("/me", route((_request, _reply, user = Egg(getUser)) => user));

// A route returns its result. `reply.send(…)` would leave before the commit.
app.post(
  "/notes",
  route((request, reply, user = Egg(getUser), tx = Egg(Transaction)) => {
    reply.code(201);
    return addNotes(tx, user, request.body);
  }),
);

app.get(
  "/export",
  streamRoute((_request, reply, user = Egg(getUser), tx = Egg(Transaction)) => {
    reply.headers(EXPORT_HEADERS);
    return exportNotes(tx, user);
  }),
);

await createTables();
console.log(`Listening on ${await app.listen({ host: hostname, port })}`);
await stopSignal();

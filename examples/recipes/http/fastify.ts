// The app's services on Fastify.
import type { ServerResponse } from "node:http";
import { Egg, hatchEggs } from "@egg/egg";
import Fastify, { type FastifyReply, type FastifyRequest } from "fastify";
import { logIn, requireAdmin } from "../../app/auth.ts";
import { config } from "../../app/config.ts";
import { getDb } from "../../app/database.ts";
import { EXPORT_HEADERS, streamNotes } from "../../app/export.ts";
import { Draft, MAX_BODY_BYTES, parse } from "../../app/input.ts";
import { nest } from "../../app/nest.ts";
import { Notes } from "../../app/notes.ts";
import { abortOnStop, draining, untilStopped } from "../../app/stop.ts";
import { toAnswer } from "./http_error.ts";
import { getSignal } from "./node_signal.ts";
import { setUp } from "./setup.ts";

const getUser = ({ request }: { request: FastifyRequest }, db = Egg(getDb)) =>
  logIn(db, request.headers.authorization);

const getDraft = ({ request }: { request: FastifyRequest }) =>
  parse(Draft, request.body);

const route = hatchEggs.with({
  context: (request: FastifyRequest, reply: FastifyReply) => ({
    request,
    response: reply.raw,
  }),
  signal: getSignal,
  before: [getUser],
});

const getStreamSignal = abortOnStop(getSignal);

// While its client has paused, Fastify does not notice that a stream is aborted.
function* hangUpOnAbort(
  { response }: { response: ServerResponse },
  signal = Egg(getStreamSignal),
) {
  const hangUp = () => response.destroy();
  signal.addEventListener("abort", hangUp);
  try {
    yield;
  } finally {
    signal.removeEventListener("abort", hangUp);
  }
}

const streamRoute = route.with({
  holdStreams: true,
  signal: getStreamSignal,
  before: [hangUpOnAbort],
});

// Fastify reads a body before its route runs, and so before the login. The HEAD
// routes that it makes would run the export, and record a download.
const app = Fastify({
  bodyLimit: MAX_BODY_BYTES,
  exposeHeadRoutes: false,
  logger: { level: "warn" }, // A stream that breaks off is a warning.
});

app.get("/me", route((_request, _reply, user = Egg(getUser)) => user));

// A route returns its result. `reply.send(…)` would leave before the commit.
app.post(
  "/notes",
  route((
    _request,
    reply,
    user = Egg(getUser),
    draft = Egg(getDraft),
    notes = Egg(Notes),
  ) => {
    reply.code(201);
    return notes.add(user, draft);
  }),
);

app.get(
  "/export",
  streamRoute((_request, reply, user = Egg(getUser), db = Egg(getDb)) => {
    requireAdmin(user);
    reply.headers(EXPORT_HEADERS);
    return streamNotes(db, user);
  }),
);

// Fastify's own handler would send the message of a 500 to the client.
app.setErrorHandler((error, _request, reply) => {
  const { status, headers, body } = toAnswer(error);
  return reply.code(status).headers(headers).type("application/json").send(
    body,
  );
});

// Disposal runs in reverse: the server drains, and then the database closes.
await using _nest = nest;
await setUp();
await using _server = draining(app.server);
const origin = await app.listen({ host: config.HOST, port: config.PORT });
console.log(`Listening on ${origin}`);
await untilStopped();

// The app's services with no framework at all.
import { Egg, hatchEggs } from "@egg/egg";
import { HTTPException } from "hono/http-exception";
import { logIn, requireAdmin } from "../../app/auth.ts";
import { config } from "../../app/config.ts";
import { getDb } from "../../app/database.ts";
import { EXPORT_HEADERS, streamNotes } from "../../app/export.ts";
import { Draft, MAX_BODY_BYTES, parse } from "../../app/input.ts";
import { nest } from "../../app/nest.ts";
import { Notes } from "../../app/notes.ts";
import { abortOnStop, untilStopped } from "../../app/stop.ts";
import { toAnswer } from "./http_error.ts";
import { setUp } from "./setup.ts";

const getSignal = ({ request }: { request: Request }) => request.signal;

const getUser = ({ request }: { request: Request }, db = Egg(getDb)) =>
  logIn(db, request.headers.get("authorization"));

// `request.json()` would read a body of any size.
async function getBody({ request }: { request: Request }): Promise<unknown> {
  const chunks = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) {
      throw new HTTPException(413, { message: "The body is too large" });
    }
    chunks.push(chunk);
  }
  return await new Response(new Blob(chunks)).json().catch(() => {
    throw new HTTPException(400, { message: "The body is not JSON" });
  });
}

const getDraft = (body = Egg(getBody)) => parse(Draft, body);

const route = hatchEggs.with({
  context: (request: Request) => ({ request }),
  signal: getSignal,
  before: [getUser],
});
const streamRoute = route.with({
  holdStreams: true,
  signal: abortOnStop(getSignal),
});

const routes: Record<string, (request: Request) => Promise<Response>> = {
  "GET /me": route((_request, user = Egg(getUser)) => Response.json(user)),

  // Eggs hatch in order: no body before the login, no transaction before the body.
  "POST /notes": route(async (
    _request,
    user = Egg(getUser),
    draft = Egg(getDraft),
    notes = Egg(Notes),
  ) => Response.json(await notes.add(user, draft), { status: 201 })),

  "GET /export": streamRoute(
    (_request, user = Egg(getUser), db = Egg(getDb)) => {
      requireAdmin(user);
      return new Response(streamNotes(db, user), { headers: EXPORT_HEADERS });
    },
  ),
};

function dispatch(request: Request) {
  const handle = routes[`${request.method} ${new URL(request.url).pathname}`];
  return handle ? handle(request) : new Response("Not Found", { status: 404 });
}

function onError(error: unknown) {
  const { status, headers, body } = toAnswer(error);
  return Response.json(body, { status, headers });
}

// Disposal runs in reverse: the server drains, and then the database closes.
// Deno cannot hang up on a paused download, which lasts until the deadline.
await using _nest = nest;
await setUp();
await using _server = Deno.serve(
  { hostname: config.HOST, port: config.PORT, onError },
  dispatch,
);
await untilStopped();

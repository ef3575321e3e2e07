import { Egg, hatchEggs } from "@egg/egg";
import { Transaction } from "../database.ts";
import { nest } from "../nest.ts";
import { stopSignal } from "../stop_signal.ts";
import { HttpError } from "./http_error.ts";
import { addNotes, EXPORT_HEADERS, exportNotes } from "./notes.ts";
import { createTables, hostname, port } from "./setup.ts";
import { getUser } from "./user.ts";

const getSignal = ({ request }: { request: Request }) => request.signal;

const getBody = ({ request }: { request: Request }): Promise<unknown> =>
  request.json().catch(() => {
    throw new HttpError(400, "The body is not JSON");
  });

const route = hatchEggs.with({
  context: (request: Request) => ({
    request,
    authorization: request.headers.get("authorization"),
  }),
  signal: getSignal,
});
const streamRoute = route.with({ holdStreams: true });

const routes: Record<string, (request: Request) => Promise<Response>> = {
  "GET /me": route((_request, user = Egg(getUser)) => Response.json(user)),

  // The body comes first, so that a slow client holds no connection.
  "POST /notes": route(async (
    _request,
    body = Egg(getBody),
    user = Egg(getUser),
    tx = Egg(Transaction),
  ) => Response.json(await addNotes(tx, user, body), { status: 201 })),

  "GET /export": streamRoute(
    async (_request, user = Egg(getUser), tx = Egg(Transaction)) =>
      new Response(await exportNotes(tx, user), { headers: EXPORT_HEADERS }),
  ),
};

function dispatch(request: Request) {
  const handle = routes[`${request.method} ${new URL(request.url).pathname}`];
  return handle ? handle(request) : new Response("Not Found", { status: 404 });
}

function onError(error: unknown) {
  if (error instanceof HttpError) {
    return new Response(error.message, { status: error.status });
  }
  console.error(error);
  return new Response("Internal Server Error", { status: 500 });
}

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await createTables();
await using _server = Deno.serve({ hostname, port, onError }, dispatch);
await stopSignal();

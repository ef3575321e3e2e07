// The app's services on Express.
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { Egg, hatchEggs } from "@egg/egg";
import express, {
  type NextFunction,
  type Request,
  type Response,
} from "express";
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

interface Keys {
  request: Request;
  response: Response;
}

const getUser = ({ request }: Keys, db = Egg(getDb)) =>
  logIn(db, request.headers.authorization);

// As middleware, this would read a stranger's body too.
const readJson = promisify(express.json({ limit: MAX_BODY_BYTES }));

async function getDraft({ request, response }: Keys) {
  await readJson(request, response);
  return parse(Draft, request.body);
}

const getStreamSignal = abortOnStop(getSignal);

// `response.json(…)` in a route would leave before the commit. So a route returns
// its result, and this sends it: what is in `before` closes last.
function respond({ response }: Keys) {
  return Egg.around<void>(async (use) => {
    const result = await use();
    if (result === undefined) response.end();
    else response.json(result);
  });
}

const route = hatchEggs.with({
  context: (request: Request, response: Response) => ({ request, response }),
  signal: getSignal,
  before: [respond, getUser],
});

const app = express();

app.get("/me", route((_request, _response, user = Egg(getUser)) => user));

// Eggs hatch in order, so a slow body holds no transaction.
app.post(
  "/notes",
  route((
    _request,
    response,
    user = Egg(getUser),
    draft = Egg(getDraft),
    notes = Egg(Notes),
  ) => {
    response.status(201);
    return notes.add(user, draft);
  }),
);

// Otherwise HEAD would run the GET route, and record an export that nobody got.
app.head(
  "/export",
  (_, response) => response.set("allow", "GET").sendStatus(405),
);

app.get(
  "/export",
  route(async (
    _request,
    response,
    user = Egg(getUser),
    db = Egg(getDb),
    signal = Egg(getStreamSignal),
  ) => {
    requireAdmin(user);
    response.set(EXPORT_HEADERS);
    await pipeline(streamNotes(db, user), response, { signal });
  }),
);

// Express's own handler would send a stack trace. Four parameters mark this one.
app.use(
  (error: unknown, _: Request, response: Response, _next: NextFunction) => {
    const { status, headers, body } = toAnswer(error);
    if (response.headersSent) response.destroy();
    else response.status(status).set(headers).type("json").json(body);
  },
);

// Disposal runs in reverse: the server drains, and then the database closes.
await using _nest = nest;
await setUp();
const server = app.listen(config.PORT, config.HOST, (error) => {
  if (error) throw error;
  const { port } = Object(server.address());
  console.log(`Listening on http://${config.HOST}:${port}`);
});
await using _server = draining(server);
await untilStopped();

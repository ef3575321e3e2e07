import { pipeline } from "node:stream/promises";
import { Egg, hatchEggs } from "@egg/egg";
import express, { type Request, type Response } from "express";
import { Transaction } from "../database.ts";
import { nest } from "../nest.ts";
import { stopSignal } from "../stop_signal.ts";
import { getSignal } from "./node_signal.ts";
import { addNotes, EXPORT_HEADERS, exportNotes } from "./notes.ts";
import { createTables, hostname, port } from "./setup.ts";
import { getUser } from "./user.ts";

// `response.json(…)` in a route would leave before the commit. So a route returns
// its result, and this sends it: what is in `before` closes last.
function respond({ response }: { response: Response }) {
  return Egg.around<void>(async (use) => {
    const result = await use();
    if (result === undefined) response.end();
    else response.json(result);
  });
}

const route = hatchEggs.with({
  context: (request: Request, response: Response) => ({
    response,
    authorization: request.headers.authorization,
  }),
  signal: getSignal,
  before: [respond],
});

const app = express().use(express.json());

app.get("/me", route((_request, _response, user = Egg(getUser)) => user));

app.post(
  "/notes",
  route((request, response, user = Egg(getUser), tx = Egg(Transaction)) => {
    response.status(201);
    return addNotes(tx, user, request.body);
  }),
);

// Otherwise HEAD would run the GET route, and log an export that nobody got.
app.head(
  "/export",
  (_, response) => response.set("allow", "GET").sendStatus(405),
);

app.get(
  "/export",
  route(async (_, response, user = Egg(getUser), tx = Egg(Transaction)) => {
    const lines = await exportNotes(tx, user);
    await pipeline(lines, response.set(EXPORT_HEADERS), { end: false });
  }),
);

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await createTables();
await using server = app.listen(port, hostname, (error) => {
  if (error) throw error;
  const address = Object(server.address());
  console.log(`Listening on http://${hostname}:${address.port}`);
});
await stopSignal();

import { pipeline } from "node:stream/promises";
import { Egg, hatchEggs } from "@egg/egg";
import express, {
  type NextFunction,
  type Request,
  type Response,
} from "express";
import { nest } from "../database.ts";
import { stopSignal } from "../stop_signal.ts";
import { getCurrentUser } from "./current_user.ts";
import { addNotes, EXPORT_HEADERS, exportNotes } from "./notes.ts";
import { createTables, hostname, port } from "./setup.ts";

const app = express().use(express.json());

// A hatched function can be the route itself, if it has a parameter for each
// argument that Express passes. Without `_next`, `user` would be `next`.
app.get(
  "/me",
  hatchEggs((
    // deno-lint-ignore no-unused-vars -- getCurrentUser takes it by name
    request: Request,
    response: Response,
    _next: NextFunction,
    user = Egg(getCurrentUser),
  ) => {
    response.json(user);
  }),
);

// A write is answered outside the hatched call, which is after its commit.
app.post("/notes", async (request, response) => {
  const result = await addNotes({ request });
  response.status(201).json(result);
});

// Otherwise HEAD would run the GET route, and log an export that nobody got.
app.head(
  "/export",
  (_, response) => response.set("allow", "GET").sendStatus(405),
);

app.get("/export", async (request, response) => {
  const lines = await exportNotes({ request });
  await pipeline(lines, response.set(EXPORT_HEADERS));
});

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await createTables();
await using server = app.listen(port, hostname, (error) => {
  if (error) throw error;
  const address = Object(server.address());
  console.log(`Listening on http://${hostname}:${address.port}`);
});
await stopSignal();

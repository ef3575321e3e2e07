import { once } from "node:events";
import process from "node:process";
import { checkEggs } from "@egg/egg";
import { serve } from "@hono/node-server";
import { app } from "./app.ts";
import { config } from "./config.ts";
import { openDb } from "./database.ts";
import { nest } from "./nest.ts";
import * as routes from "./routes.ts";

// A fault in the wiring stops the start, and does not wait for a request.
const { warnings } = checkEggs(routes, { given: ["c"] });
for (const { message } of warnings) console.warn(message);

// Disposal runs in reverse: the server drains, and then the database closes.
await using _nest = nest;
await nest.hatch(openDb);
await using _server = serve(
  { fetch: app.fetch, hostname: config.HOST, port: config.PORT },
  ({ port }) => console.log(`Listening on http://${config.HOST}:${port}`),
);

await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
console.log("Stopping");

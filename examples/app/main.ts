import type { Server } from "node:http";
import { serve } from "@hono/node-server";
import { app } from "./app.ts";
import { config } from "./config.ts";
import { openDriver } from "./database.ts";
import { nest } from "./nest.ts";
import { draining, untilStopped } from "./stop.ts";
import { checkWiring } from "./wiring.ts";

// A fault in the wiring stops the start, and does not wait for a request.
for (const { message } of checkWiring().warnings) console.warn(message);

// Disposal runs in reverse: the server drains, and then the database closes.
await using _nest = nest;
await nest.hatch(openDriver);
const server = serve(
  { fetch: app.fetch, hostname: config.HOST, port: config.PORT },
  ({ port }) => console.log(`Listening on http://${config.HOST}:${port}`),
);
await using _server = draining(server as Server);
await untilStopped();

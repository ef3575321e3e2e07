import { nest } from "../database.ts";
import { stopSignal } from "../stop_signal.ts";
import { addNotes, EXPORT_HEADERS, exportNotes, whoAmI } from "./notes.ts";
import { HttpError, readRequest, respondToError } from "./request.ts";
import { createTables, hostname, port } from "./setup.ts";

async function route(raw: Request): Promise<Response> {
  const request = await readRequest(raw);
  switch (`${raw.method} ${new URL(raw.url).pathname}`) {
    case "GET /me":
      return Response.json(await whoAmI({ request }));
    case "POST /notes":
      return Response.json(await addNotes({ request }), { status: 201 });
    case "GET /export":
      return new Response(await exportNotes({ request }), {
        headers: EXPORT_HEADERS,
      });
    default:
      throw new HttpError(404, "Not Found");
  }
}

// Disposal runs in reverse: the server drains, and then the pool closes.
await using _nest = nest;
await createTables();
await using _server = Deno.serve(
  { hostname, port, onError: respondToError },
  route,
);
await stopSignal();

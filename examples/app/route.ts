// The kinds of route. All are strict: nothing that a caller passes replaces an egg.
import { hatchEggs } from "@egg/egg";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { getUser, requireAdmin } from "./auth.ts";
import { requireOwner } from "./notes.ts";
import { abortOnStop } from "./stop.ts";
import { tracer } from "./tracing.ts";

/** Work that needs no request. */
export const job = hatchEggs.with({ strict: true, tracer });

/** Aborts when the client leaves, so that its transaction rolls back. */
const getSignal = ({ c }: { c: Context }) => c.req.raw.signal;

/** Open to anyone. */
export const route = job.with({ signal: getSignal });
export const memberRoute = route.with({ before: [getUser] });
export const ownerRoute = route.with({ before: [requireOwner] });
export const adminRoute = route.with({ before: [requireAdmin] });

// Hono answers HEAD with the GET route, and drops the stream without cancelling it.
function refuseHead({ c }: { c: Context }) {
  if (c.req.method !== "HEAD") return;
  c.header("allow", "GET");
  throw new HTTPException(405, { message: "Use GET" });
}

/** Its call lasts until the stream ends, the client leaves or the app stops. */
export const adminStream = adminRoute.with({
  holdStreams: true,
  signal: abortOnStop(getSignal),
  before: [refuseHead],
});

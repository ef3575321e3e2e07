// The three kinds of route. Nothing that Hono or a client passes replaces an egg.
import { hatchEggs } from "@egg/egg";
import type { Context } from "hono";
import { tracer } from "./tracing.ts";
import { getUser, requireAdmin } from "./users.ts";

/** Aborts when the client leaves, so that its transaction rolls back. */
const getSignal = ({ c }: { c: Context }) => c.req.raw.signal;

/** Open to anyone. */
export const route = hatchEggs.with({
  context: (c: Context) => ({ c }),
  signal: getSignal,
  tracer,
});

export const memberRoute = route.with({ before: [getUser] });
export const adminRoute = route.with({ before: [requireAdmin] });

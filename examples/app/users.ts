import { randomBytes } from "node:crypto";
import { Egg } from "@egg/egg";
import { HTTPException } from "hono/http-exception";
import { hashToken, type User } from "./auth.ts";
import { getTx } from "./database.ts";
import { job } from "./route.ts";
import { users } from "./schema.ts";

/**
 * Saves a user and gives their token, of which only a hash is kept. Called from
 * a route it joins the route's transaction, and by itself it has its own.
 */
export const createUser = job(async function createUser(
  { tenantId, email, role }: Omit<User, "id">,
  tx = Egg(getTx),
) {
  const token = randomBytes(24).toString("base64url");
  const created = await tx
    .insert(users)
    .values({ tenantId, email, role, tokenHash: hashToken(token) })
    .onConflictDoNothing()
    .returning({ id: users.id });
  if (created.length > 0) return token;

  // Spans record the message, so the address is in the response alone.
  const message = "That address is a user already";
  const res = Response.json({ error: message, email }, { status: 409 });
  throw new HTTPException(409, { message, res });
});

// Who is asking.
import { createHash } from "node:crypto";
import { Egg } from "@egg/egg";
import { eq } from "drizzle-orm";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { getDb } from "./database.ts";
import type { Db } from "./drivers.ts";
import { users } from "./schema.ts";

export type User = Omit<typeof users.$inferSelect, "tokenHash">;

export const hashToken = (token: string) =>
  createHash("sha256").update(token).digest("hex");

/** Finds the user of an `authorization` header, or throws a 401. */
export async function logIn(db: Db, header?: string | null): Promise<User> {
  const token = header?.match(/^Bearer (.+)/i)?.[1];
  const { id, tenantId, email, role } = users;
  const [user] = !token ? [] : await db
    .select({ id, tenantId, email, role })
    .from(users)
    .where(eq(users.tokenHash, hashToken(token)));
  if (user) return user;
  throw new HTTPException(401, { message: "Send a valid bearer token" });
}

export function getUser({ c }: { c: Context }, db = Egg(getDb)) {
  return logIn(db, c.req.header("authorization"));
}

/** Gives null for a guest. Only the refusal is caught: an outage stays an error. */
export async function getOptionalUser(user = Egg(getUser, { lazy: true })) {
  try {
    return await user();
  } catch (error) {
    if (error instanceof HTTPException && error.status === 401) return null;
    throw error;
  }
}

export function requireAdmin(user = Egg(getUser)) {
  if (user.role !== "admin") {
    throw new HTTPException(403, { message: "Only an admin may do this" });
  }
}

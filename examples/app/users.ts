// Who is asking, and what they may do.
import { createHash, randomBytes } from "node:crypto";
import { Egg } from "@egg/egg";
import { eq } from "drizzle-orm";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { type Db, getDb } from "./database.ts";
import { users } from "./schema.ts";

export type User = Omit<typeof users.$inferSelect, "tokenHash">;

const { id, tenantId, email, role } = users;

const hash = (token: string) =>
  createHash("sha256").update(token).digest("hex");

export async function getUser(
  { c }: { c: Context },
  db = Egg(getDb),
): Promise<User> {
  const token = c.req.header("authorization")?.match(/^Bearer (.+)/i)?.[1];
  const [user] = await db
    .select({ id, tenantId, email, role })
    .from(users)
    .where(eq(users.tokenHash, hash(token ?? "")));
  if (user) return user;
  c.header("www-authenticate", "Bearer");
  throw new HTTPException(401, { message: "Send a valid bearer token" });
}

export function requireAdmin(user = Egg(getUser)) {
  if (user.role !== "admin") {
    throw new HTTPException(403, { message: "Only an admin may do this" });
  }
}

/** Saves a user and gives their token, of which only a hash is kept. */
export async function createUser(tx: Db, user: Omit<User, "id">) {
  const token = randomBytes(24).toString("base64url");
  const created = await tx
    .insert(users)
    .values({ ...user, tokenHash: hash(token) })
    .onConflictDoNothing()
    .returning({ id });
  if (created.length === 0) {
    throw new HTTPException(409, {
      message: `${user.email} is a user already`,
    });
  }
  return token;
}

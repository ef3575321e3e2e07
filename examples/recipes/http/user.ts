import { Egg } from "@egg/egg";
import { getConnection } from "../database.ts";
import { HttpError } from "./http_error.ts";

export interface User {
  name: string;
}

// This is the connection that the request's transaction uses. Requests that
// each waited for a second one could exhaust the pool and never finish.
export async function getUser(
  { authorization = "" }: { authorization?: string | null },
  db = Egg(getConnection),
): Promise<User> {
  const token = authorization?.match(/^Bearer (.+)/)?.[1];
  const { rows: [user] } = await db.query(
    "SELECT name FROM users WHERE token = $1",
    [token],
  );
  if (!user) throw new HttpError(401, "Send a valid bearer token");
  return { name: String(user.name) };
}

import { Egg } from "@egg/egg";
import { getConnection } from "../database.ts";
import { HttpError, type Incoming } from "./request.ts";

// This is the connection that the request's transaction uses. Requests that
// each waited for a second one could exhaust the pool and never finish.
export async function getCurrentUser(
  { request }: { request: Incoming },
  db = Egg(getConnection),
) {
  const token = request.headers.authorization?.match(/^Bearer (.+)/)?.[1];
  const { rows: [user] } = await db.query(
    "SELECT name FROM users WHERE token = $1",
    [token],
  );
  if (!user) throw new HttpError(401, "Send a valid bearer token");
  return { name: String(user.name) };
}

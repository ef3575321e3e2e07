// What each server needs before it listens.
import { Egg, hatchEggs } from "@egg/egg";
import { getConnection, migrate } from "../database.ts";
import { databaseUrl } from "../nest.ts";

export const hostname = "127.0.0.1";
export const port = Number(Deno.env.get("PORT") ?? 8000);

export const createTables = hatchEggs(async (db = Egg(getConnection)) => {
  await migrate(
    db,
    `CREATE TABLE IF NOT EXISTS users (name text PRIMARY KEY, token text UNIQUE);
     CREATE TABLE IF NOT EXISTS exports (author text, at timestamptz DEFAULT now());
     CREATE TABLE IF NOT EXISTS notes (
       id bigserial, author text, text text, PRIMARY KEY (author, id)
     );`,
  );
  // Nothing else can reach PGlite to add a user.
  if (!databaseUrl) {
    await db.query("INSERT INTO users VALUES ('ada', 'secret')");
  }
});

// What each server needs before it listens.
import { Egg, hatchEggs } from "@egg/egg";
import { getConnection, migrate } from "../database.ts";

export const hostname = "127.0.0.1";
export const port = Number(Deno.env.get("PORT") ?? 8000);

export const createTables = hatchEggs((db = Egg(getConnection)) =>
  migrate(
    db,
    `CREATE TABLE IF NOT EXISTS users (name text PRIMARY KEY, token text UNIQUE);
     CREATE TABLE IF NOT EXISTS exports (author text, at timestamptz DEFAULT now());
     CREATE TABLE IF NOT EXISTS notes (
       id bigserial, author text, text text, PRIMARY KEY (author, id)
     );`,
  )
);

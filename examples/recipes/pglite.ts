// PostgreSQL in this process and in memory, for when there is no DATABASE_URL.
import { Egg } from "@egg/egg";
import { PGlite } from "@electric-sql/pglite";
import { Mutex } from "async-mutex";
import { nest } from "./nest.ts";

/** It has `Symbol.asyncDispose`, so the nest closes it. */
export const openPglite = () => PGlite.create();

const getPglite = nest.share(openPglite);
const turn = new Mutex();

/** PGlite is one connection. Calls take turns, or they would share a transaction. */
export async function* borrowPglite(db = Egg(getPglite)) {
  const release = await turn.acquire();
  try {
    yield db;
  } finally {
    release();
  }
}

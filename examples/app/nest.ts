import { Nest } from "@egg/egg";
import { config } from "./config.ts";

/** Holds what outlives a request. The entry point disposes of it. */
export const nest = new Nest({
  databaseUrl: config.DATABASE_URL,
  poolSize: config.POOL_SIZE,
});

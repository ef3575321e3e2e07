import { Nest } from "@egg/egg";

export const databaseUrl = Deno.env.get("DATABASE_URL");

/** Holds what outlives a call. The program's entry point disposes of it. */
export const nest = new Nest({ databaseUrl });

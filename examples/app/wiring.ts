import { checkEggs } from "@egg/egg";
import * as routes from "./routes.ts";
import { createUser } from "./users.ts";

/** Throws if a provider lacks a key or depends on itself. No provider runs. */
export function checkWiring() {
  return checkEggs({ ...routes, createUser }, { given: ["c"] });
}

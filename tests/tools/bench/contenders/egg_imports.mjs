/** The plain form, for a compiler that turns each import into a member. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getOrders, getUsers } from "./providers.mjs";
import { respond } from "./services.mjs";

export const request = hatchEggs((
  // deno-lint-ignore no-unused-vars -- getApi takes it by this name
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

/** The plain form, with Egg and the providers imported through a barrel. */
import { Egg, getApi, getOrders, getUsers, hatchEggs } from "./barrel.mjs";
import { respond } from "./services.mjs";

export const request = hatchEggs((
  // deno-lint-ignore no-unused-vars -- getApi takes it by this name
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

/** Makes the request behind a guard, as a route and as a plain function. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getOrders, getUsers } from "./providers.mjs";
import { admit, respond } from "./services.mjs";

const requireTenant = ({ tenantId }) => admit(tenantId);

export const plain = () =>
  hatchEggs((
    // deno-lint-ignore no-unused-vars -- the providers take it by this name
    tenantId,
    _admitted = Egg(requireTenant),
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

export const route = () =>
  hatchEggs.with({
    context: (tenantId) => ({ tenantId }),
    before: [requireTenant],
  })((
    _request,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

/** Makes the request as a route, and behind a guard with and without `context`. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getOrders, getUsers } from "./providers.mjs";
import { admit, respond } from "./services.mjs";

const requireTenant = ({ tenantId }) => admit(tenantId);

const withContext = () =>
  hatchEggs.with({ context: (tenantId) => ({ tenantId }) });

export const route = () =>
  withContext()((
    _request,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

export const routeWithTable = () =>
  withContext()(
    { users: getUsers, orders: getOrders, api: getApi },
    ({ users, orders, api }) => respond(users, orders, api),
  );

export const guardAsEgg = () =>
  hatchEggs((
    // deno-lint-ignore no-unused-vars -- the providers take it by this name
    tenantId,
    _admitted = Egg(requireTenant),
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

export const guardedRoute = () =>
  withContext().with({
    before: [requireTenant],
  })((
    _request,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

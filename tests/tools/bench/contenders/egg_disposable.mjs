/** The request with a disposable database in place of the generator. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getConfig } from "./providers.mjs";
import { connect, createOrders, createUsers, respond } from "./services.mjs";

const getDb = (config = Egg(getConfig)) => connect(config);
const getUsers = (db = Egg(getDb)) => createUsers(db);
const getOrders = (db = Egg(getDb)) => createOrders(db);

export const positional = hatchEggs((
  // deno-lint-ignore no-unused-vars -- getApi takes it by this name
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

const handleKeyed = hatchEggs((
  { users = Egg(getUsers), orders = Egg(getOrders), api = Egg(getApi) },
) => respond(users, orders, api));
export const keyed = (tenantId) => handleKeyed({ tenantId });

const handleTable = hatchEggs(
  { users: getUsers, orders: getOrders, api: getApi },
  ({ users, orders, api }) => respond(users, orders, api),
);
export const table = (tenantId) => handleTable({ tenantId });

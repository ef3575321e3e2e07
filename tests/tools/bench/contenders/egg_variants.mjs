// deno-lint-ignore-file no-unused-vars -- providers take tenantId by its name
/** The plain form, with one thing changed in each export. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getDb, getOrders, getUsers } from "./providers.mjs";
import { createApi, createUsers, respond } from "./services.mjs";

const getUsersByTable = hatchEggs({ db: getDb }, ({ db }) => createUsers(db));

export const tableProvider = hatchEggs((
  tenantId,
  users = Egg(getUsersByTable),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

const requireRole = (role) => (db = Egg(getDb)) => {
  if (role !== "admin") throw new Error("Forbidden");
  return createUsers(db);
};

export const factory = hatchEggs((
  tenantId,
  users = Egg(requireRole("admin")),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

export const concurrent = hatchEggs.with({ concurrent: true })((
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

const getApiFromRest = ({ ...rest }) => createApi(rest.tenantId);

export const restKey = hatchEggs((
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApiFromRest),
) => respond(users, orders, api));

const handleAnyKeys = hatchEggs(
  { users: getUsers, orders: getOrders, api: getApiFromRest },
  ({ users, orders, api }) => respond(users, orders, api),
);

let keysSent = 0;
export const newKeyEachCall = (tenantId) =>
  handleAnyKeys({ tenantId, [`key${keysSent++}`]: true });

import { Container } from "inversify";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  readConfig,
  respond,
} from "./services.mjs";

// Read before get() returns, so requests cannot mix. A child container per
// request would lose the cached plan.
let currentTenantId;

const container = new Container({ jitless: false });
container.bind("config").toResolvedValue(createConfig);
container.bind("db").toResolvedValue(connect, ["config"]).inRequestScope();
container.bind("users").toResolvedValue(createUsers, ["db"]);
container.bind("orders").toResolvedValue(createOrders, ["db"]);
container.bind("api").toResolvedValue(() => createApi(currentTenantId));
container.bind("services").toResolvedValue(
  (users, orders, api) => ({ users, orders, api }),
  ["users", "orders", "api"],
);

export async function closedByHand(tenantId) {
  currentTenantId = tenantId;
  const { users, orders, api } = await container.getAsync("services");
  try {
    return await respond(users, orders, api);
  } finally {
    await users.db.close();
  }
}

export const single = (tenantId) =>
  readConfig(tenantId, container.get("config"));

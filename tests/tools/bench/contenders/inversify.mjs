import { Container } from "inversify";
import { getDb } from "./providers.mjs";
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

/** Binds all but the database. */
function createContainer() {
  const container = new Container({ jitless: false });
  container.bind("config").toResolvedValue(createConfig);
  container.bind("users").toResolvedValue(createUsers, ["db"]);
  container.bind("orders").toResolvedValue(createOrders, ["db"]);
  container.bind("api").toResolvedValue(() => createApi(currentTenantId));
  container.bind("services").toResolvedValue(
    (users, orders, api) => ({ users, orders, api }),
    ["users", "orders", "api"],
  );
  return container;
}

const plain = createContainer();
plain.bind("db").toResolvedValue(connect, ["config"]).inRequestScope();

export async function closedByHand(tenantId) {
  currentTenantId = tenantId;
  const { users, orders, api } = await plain.getAsync("services");
  try {
    return await respond(users, orders, api);
  } finally {
    await users.db.close();
  }
}

let currentOpening;
const driving = createContainer();
driving.bind("db").toResolvedValue((config) => {
  currentOpening = getDb(config);
  return currentOpening.next().then(({ value }) => value);
}, ["config"]).inRequestScope();

export async function withGenerator(tenantId) {
  currentTenantId = tenantId;
  const resolving = driving.getAsync("services");
  const opening = currentOpening;
  try {
    const { users, orders, api } = await resolving;
    return await respond(users, orders, api);
  } finally {
    await opening.next();
  }
}

export const single = (tenantId) => readConfig(tenantId, plain.get("config"));

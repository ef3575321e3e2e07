import { asFunction, asValue, createContainer, InjectionMode } from "awilix";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  respond,
} from "./services.mjs";

const container = createContainer({ injectionMode: InjectionMode.CLASSIC })
  .register({
    config: asFunction(createConfig),
    db: asFunction(connect).scoped()
      .disposer(async (db) => await (await db).close()),
    users: asFunction((db) => db.then(createUsers)),
    orders: asFunction((db) => db.then(createOrders)),
    api: asFunction(createApi),
  });

const openScope = (tenantId) =>
  container.createScope().register("tenantId", asValue(tenantId));

export async function ownCleanup(tenantId) {
  const scope = openScope(tenantId);
  try {
    return await respond(
      await scope.resolve("users"),
      await scope.resolve("orders"),
      scope.resolve("api"),
    );
  } finally {
    await scope.dispose();
  }
}

export async function closedByHand(tenantId) {
  const scope = openScope(tenantId);
  const users = await scope.resolve("users");
  try {
    const orders = await scope.resolve("orders");
    return await respond(users, orders, scope.resolve("api"));
  } finally {
    await users.db.close();
  }
}

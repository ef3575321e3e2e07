import "reflect-metadata";
import { container, inject, injectable, Lifecycle } from "tsyringe";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  respond,
} from "./services.mjs";

/** Applies the decorators, which JavaScript does not allow on parameters. */
function needing(tokens, useClass) {
  tokens.forEach((token, index) => inject(token)(useClass, undefined, index));
  injectable()(useClass);
  return { useClass };
}

// Only a class can be scoped, and only a class passes the scope on.
class Connection {
  constructor(config) {
    this.db = connect(config);
  }
}

class DisposableConnection extends Connection {
  async dispose() {
    await (await this.db).close();
  }
}

class Users {
  constructor({ db }) {
    this.ready = db.then(createUsers);
  }
}

class Orders {
  constructor({ db }) {
    this.ready = db.then(createOrders);
  }
}

class Services {
  constructor(users, orders, api) {
    this.users = users.ready;
    this.orders = orders.ready;
    this.api = api;
  }
}

// Read before resolve() returns, so requests cannot mix.
let currentTenantId;

function createContainer(connectionClass) {
  return container.createChildContainer()
    .register("config", { useFactory: createConfig })
    .register("connection", needing(["config"], connectionClass), {
      lifecycle: Lifecycle.ResolutionScoped,
    })
    .register("users", needing(["connection"], Users))
    .register("orders", needing(["connection"], Orders))
    .register("api", { useFactory: () => createApi(currentTenantId) })
    .register("services", needing(["users", "orders", "api"], Services));
}

const plain = createContainer(Connection);
const disposing = createContainer(DisposableConnection);

export async function ownCleanup(tenantId) {
  currentTenantId = tenantId;
  const scope = disposing.createChildContainer();
  try {
    const { users, orders, api } = scope.resolve("services");
    return await respond(await users, await orders, api);
  } finally {
    await scope.dispose();
  }
}

export async function closedByHand(tenantId) {
  currentTenantId = tenantId;
  const services = plain.resolve("services");
  const users = await services.users;
  try {
    return await respond(users, await services.orders, services.api);
  } finally {
    await users.db.close();
  }
}

import { Container } from "@needle-di/core";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  respond,
} from "./services.mjs";

const providers = [
  { provide: "config", useFactory: createConfig },
  {
    provide: "db",
    async: true,
    useFactory: (scope) => connect(scope.get("config")),
  },
  { provide: "users", useFactory: (scope) => createUsers(scope.get("db")) },
  { provide: "orders", useFactory: (scope) => createOrders(scope.get("db")) },
  { provide: "api", useFactory: (scope) => createApi(scope.get("tenantId")) },
];

// Every value is a singleton, so a request needs a container of its own.
export async function closedByHand(tenantId) {
  const scope = new Container()
    .bind({ provide: "tenantId", useValue: tenantId });
  for (const provider of providers) scope.bind(provider);
  // Once the database is there, the rest can resolve without promises.
  const db = await scope.getAsync("db");
  try {
    return await respond(
      scope.get("users"),
      scope.get("orders"),
      scope.get("api"),
    );
  } finally {
    await db.close();
  }
}

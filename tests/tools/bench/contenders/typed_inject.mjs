import { createInjector, Scope } from "typed-inject";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  respond,
} from "./services.mjs";

const needing = (inject, factory) => Object.assign(factory, { inject });

// A promise has no dispose(), so the database travels in something that has.
const getConnection = needing(["config"], (config) => {
  const db = connect(config);
  return { db, dispose: async () => await (await db).close() };
});
const getUsers = needing(["connection"], ({ db }) => db.then(createUsers));
const getOrders = needing(["connection"], ({ db }) => db.then(createOrders));

const root = createInjector()
  .provideFactory("config", createConfig, Scope.Transient);

// Each provider is an injector, so those that need no connection are made once.
let currentTenantId;
const withApi = root
  .provideFactory("api", () => createApi(currentTenantId), Scope.Transient);

export async function ownCleanup(tenantId) {
  currentTenantId = tenantId;
  const api = withApi.resolve("api");
  const scope = root.provideFactory("connection", getConnection);
  try {
    return await respond(
      await scope.injectFunction(getUsers),
      await scope.injectFunction(getOrders),
      api,
    );
  } finally {
    await scope.dispose();
  }
}

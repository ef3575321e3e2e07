/** The request with its config held by a nest. */
import { Egg, hatchEggs, Nest } from "@egg/egg";
import { getApi, getConfig } from "./providers.mjs";
import { connect, createOrders, createUsers, respond } from "./services.mjs";

const nest = new Nest();
const getSharedConfig = nest.share(getConfig);

async function* getDb(config = Egg(getSharedConfig)) {
  const db = await connect(config);
  try {
    yield db;
  } finally {
    await db.close();
  }
}

const getUsers = (db = Egg(getDb)) => createUsers(db);
const getOrders = (db = Egg(getDb)) => createOrders(db);

export const request = hatchEggs((
  // deno-lint-ignore no-unused-vars -- getApi takes it by this name
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));

/** Never settles if a call still holds the nest. */
export const closeNest = () => nest[Symbol.asyncDispose]();

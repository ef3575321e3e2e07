// deno-lint-ignore-file no-unused-vars -- getApi takes tenantId by its name
/** Makes the request with one option or kind of provider in each export. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getConfig, getOrders, getUsers } from "./providers.mjs";
import { connect, createOrders, createUsers, respond } from "./services.mjs";

export function strict() {
  const handle = hatchEggs.with({ strict: true })((
    { tenantId },
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));
  return (tenantId) => handle({ tenantId });
}

export function signal() {
  const { signal } = new AbortController();
  return hatchEggs.with({ signal: () => signal })((
    tenantId,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));
}

export function lazy() {
  return hatchEggs(async (
    tenantId,
    users = Egg(getUsers),
    loadOrders = Egg(getOrders, { lazy: true }),
    api = Egg(getApi),
  ) => await respond(users, await loadOrders(), api));
}

async function lendDb(config, use) {
  const db = await connect(config);
  try {
    return await use(db);
  } finally {
    await db.close();
  }
}

const getLentDb = (config = Egg(getConfig)) =>
  Egg.around((use) => lendDb(config, use));
const getLentUsers = (db = Egg(getLentDb)) => createUsers(db);
const getLentOrders = (db = Egg(getLentDb)) => createOrders(db);

export function around() {
  return hatchEggs((
    tenantId,
    users = Egg(getLentUsers),
    orders = Egg(getLentOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));
}

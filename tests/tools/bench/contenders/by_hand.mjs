import { getApi, getConfig, getDb, getOrders, getUsers } from "./providers.mjs";
import { connect, readConfig, respond } from "./services.mjs";

async function serve(tenantId, config) {
  const opening = getDb(config);
  const { value: db } = await opening.next();
  try {
    return await respond(getUsers(db), getOrders(db), getApi({ tenantId }));
  } finally {
    // Cheaper than return(), which awaits once more.
    await opening.next();
  }
}

export const request = (tenantId) => serve(tenantId, getConfig());

const sharedConfig = getConfig();
export const withSharedConfig = (tenantId) => serve(tenantId, sharedConfig);

export async function withoutGenerator(tenantId) {
  const db = await connect(getConfig());
  try {
    return await respond(getUsers(db), getOrders(db), getApi({ tenantId }));
  } finally {
    await db.close();
  }
}

export async function allAsync(tenantId) {
  const opening = getDb(await getConfig());
  const { value: db } = await opening.next();
  try {
    const users = await getUsers(db);
    const orders = await getOrders(db);
    return await respond(users, orders, await getApi({ tenantId }));
  } finally {
    await opening.next();
  }
}

export const single = (tenantId) => readConfig(tenantId, getConfig());

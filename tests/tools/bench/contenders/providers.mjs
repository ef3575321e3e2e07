/** The request's five providers, for Egg and for calling by hand. */
import { Egg } from "@egg/egg";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
} from "./services.mjs";

export const getConfig = createConfig;

export async function* getDb(config = Egg(getConfig)) {
  const db = await connect(config);
  try {
    yield db;
  } finally {
    await db.close();
  }
}

export const getUsers = (db = Egg(getDb)) => createUsers(db);
export const getOrders = (db = Egg(getDb)) => createOrders(db);
export const getApi = ({ tenantId }) => createApi(tenantId);

/** The request with every egg under a key, in the providers too. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getConfig } from "./providers.mjs";
import { connect, createOrders, createUsers, respond } from "./services.mjs";

async function* getDb({ config = Egg(getConfig) }) {
  const db = await connect(config);
  try {
    yield db;
  } finally {
    await db.close();
  }
}

const getUsers = ({ db = Egg(getDb) }) => createUsers(db);
const getOrders = ({ db = Egg(getDb) }) => createOrders(db);

const handle = hatchEggs((
  { users = Egg(getUsers), orders = Egg(getOrders), api = Egg(getApi) },
) => respond(users, orders, api));

export const keyed = (tenantId) => handle({ tenantId });

/** Takes the place of services.mjs where every provider is to be async. */
import * as services from "./services.mjs";

export * from "./services.mjs";

export const createConfig = () => Promise.resolve(services.createConfig());
export const createUsers = (db) => Promise.resolve(services.createUsers(db));
export const createOrders = (db) => Promise.resolve(services.createOrders(db));
export const createApi = (id) => Promise.resolve(services.createApi(id));

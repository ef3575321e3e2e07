/**
 * Writes the source of large graphs. Closures from one factory would share
 * their code and its type feedback, which real providers do not.
 */

const IMPORTS = `
import { Egg, hatchEggs } from "@egg/egg";
import { keep } from "./services.mjs";`;

const repeat = (size, write, separator = "\n") =>
  Array.from({ length: size }, (_, index) => write(index)).join(separator);

/** Each provider needs the one before it. The answer is tenantId + size. */
export function chainSource(size) {
  const last = size - 1;
  const link = (i) =>
    `const get${i + 1} = (previous = Egg(get${i})) =>
      ({ previous, depth: previous.depth + 1 });`;
  return `${IMPORTS}
    const get0 = () => ({ previous: null, depth: 1 });
    ${repeat(last, link)}
    const handle = (tenantId, end = Egg(get${last})) =>
      tenantId + keep(end).depth;

    export const positional = hatchEggs(handle);
    export function byHand(tenantId) {
      let value = get0();
      ${repeat(last, (i) => `value = get${i + 1}(value);`)}
      return handle(tenantId, value);
    }`;
}

/** The function needs every provider. The answer is tenantId + size. */
export function fanSource(size) {
  const list = (write) => repeat(size, write, ", ");
  const values = list((i) => `value${i}`);
  const body = `keep([${values}]).reduce(add, tenantId)`;
  return `${IMPORTS}
    ${repeat(size, (i) => `const get${i} = () => ({ weight: 1 });`)}
    const add = (sum, { weight }) => sum + weight;
    const handle = (tenantId, ${list((i) => `value${i} = Egg(get${i})`)}) =>
      ${body};
    const handleTable = hatchEggs(
      { ${list((i) => `value${i}: get${i}`)} },
      ({ tenantId, ${values} }) => ${body},
    );

    export const positional = hatchEggs(handle);
    export const table = (tenantId) => handleTable({ tenantId });
    export const byHand = (tenantId) =>
      handle(tenantId, ${list((i) => `get${i}()`)});`;
}

/** A table of providers that each return a database. The answer is as above. */
export function disposablesSource(size) {
  return `${IMPORTS}
    import { connect, createConfig } from "./services.mjs";
    const config = createConfig();
    const providers = Array.from({ length: ${size} }, () => () => connect(config));
    const handleTable = hatchEggs(
      Object.fromEntries(providers.map((open, i) => ["db" + i, open])),
      (values) => keep(values).tenantId + ${size},
    );

    export const table = (tenantId) => handleTable({ tenantId });
    export async function byHand(tenantId) {
      const opened = [];
      try {
        for (const open of providers) opened.push(await open());
        return tenantId + keep(opened).length;
      } finally {
        while (opened.length) await opened.pop().close();
      }
    }`;
}

/**
 * An application whose routes each do the request's work with one provider of
 * their own. Its `request` sends each tenant to the route of that number.
 */
function applicationSource(size, shared, writeRoute) {
  return `
    import {
      connect, createApi, createConfig, createOrders, createUsers, respond,
    } from "./services.mjs";
    ${shared}
    const routes = [];
    ${repeat(size, writeRoute)}
    export const request = (tenantId) => routes[tenantId](tenantId);`;
}

export const routesByHand = (size) =>
  applicationSource(size, "", (i) => `
    const getApi${i} = ({ tenantId }) => createApi(tenantId);
    routes.push(async (tenantId) => {
      const db = await connect(createConfig());
      try {
        const api = getApi${i}({ tenantId });
        return await respond(createUsers(db), createOrders(db), api);
      } finally {
        await db.close();
      }
    });`);

const SHARED_EGGS = `
  import { Egg, hatchEggs } from "@egg/egg";
  import { getOrders, getUsers } from "./providers.mjs";`;

export const routesWithEgg = (size) =>
  applicationSource(size, SHARED_EGGS, (i) => `
    const getApi${i} = ({ tenantId }) => createApi(tenantId);
    routes.push(hatchEggs((
      tenantId,
      users = Egg(getUsers),
      orders = Egg(getOrders),
      api = Egg(getApi${i}),
    ) => respond(users, orders, api)));`);

const SHARED_BINDINGS = `
  import { Container } from "inversify";
  let currentTenantId;
  const container = new Container({ jitless: true });
  container.bind("config").toResolvedValue(createConfig);
  container.bind("db").toResolvedValue(connect, ["config"]).inRequestScope();
  container.bind("users").toResolvedValue(createUsers, ["db"]);
  container.bind("orders").toResolvedValue(createOrders, ["db"]);`;

export const routesWithInversify = (size) =>
  applicationSource(size, SHARED_BINDINGS, (i) => `
    container.bind("api${i}").toResolvedValue(() => createApi(currentTenantId));
    container.bind("route${i}").toResolvedValue(
      (users, orders, api) => ({ users, orders, api }),
      ["users", "orders", "api${i}"],
    );
    routes.push(async (tenantId) => {
      currentTenantId = tenantId;
      const { users, orders, api } = await container.getAsync("route${i}");
      try {
        return await respond(users, orders, api);
      } finally {
        await users.db.close();
      }
    });`);

/** The request in each way of declaring it, and the call with one provider. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getConfig, getOrders, getUsers } from "./providers.mjs";
import { createApi, readConfig, respond } from "./services.mjs";

const hatchPositional = () =>
  hatchEggs((
    // deno-lint-ignore no-unused-vars -- getApi takes it by this name
    tenantId,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

export const positional = hatchPositional();
export const positionalAnew = (tenantId) => hatchPositional()(tenantId);

const hatchTable = () =>
  hatchEggs(
    { users: getUsers, orders: getOrders, api: getApi },
    ({ users, orders, api }) => respond(users, orders, api),
  );

const handleTable = hatchTable();
export const table = (tenantId) => handleTable({ tenantId });
export const tableAnew = (tenantId) => hatchTable()({ tenantId });

// A minifier renames a positional tenantId, so this one takes it under a key.
const handleAfterKey = hatchEggs((
  { tenantId: _ },
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getApi),
) => respond(users, orders, api));
export const positionalAfterKey = (tenantId) => handleAfterKey({ tenantId });

export const inline = hatchEggs((
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(() => createApi(tenantId)),
) => respond(users, orders, api));

class Controller {
  source = getApi;

  @hatchEggs
  handle(
    // deno-lint-ignore no-unused-vars -- getApi takes it by this name
    tenantId,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) {
    return respond(users, orders, api);
  }

  @hatchEggs
  handleFromSource(
    // deno-lint-ignore no-unused-vars -- getApi takes it by this name
    tenantId,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(this.source),
  ) {
    return respond(users, orders, api);
  }
}

const controller = new Controller();
export const method = (tenantId) => controller.handle(tenantId);
export const thisSource = (tenantId) => controller.handleFromSource(tenantId);

const read = (tenantId, config = Egg(getConfig)) =>
  readConfig(tenantId, config);
export const single = hatchEggs(read);
export const singleSync = hatchEggs.sync(read);

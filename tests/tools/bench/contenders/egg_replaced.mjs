/** The plain form, with a provider that fails unless it is replaced. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getOrders, getUsers } from "./providers.mjs";
import { createApi, respond } from "./services.mjs";

function getLiveApi() {
  throw new Error("The provider was not replaced");
}

export const request = hatchEggs((
  // deno-lint-ignore no-unused-vars -- getApi takes it by this name
  tenantId,
  users = Egg(getUsers),
  orders = Egg(getOrders),
  api = Egg(getLiveApi),
) => respond(users, orders, api));

export const mocked = (tenantId) =>
  request(tenantId, undefined, undefined, createApi(tenantId));

/** Lasts for good, as every contender has its own copy of the library. */
export function overridden() {
  Egg.override(getLiveApi, getApi);
  return request;
}

export const inScope = (work) => Egg.override(getLiveApi, getApi, work);

export const scopePerCall = (tenantId) => inScope(() => request(tenantId));

/**
 * The request on an engine that has served other functions, as it has in an
 * application. Its call sites have then seen too much to inline a provider.
 */
import * as forms from "./egg.mjs";
import { keyed } from "./egg_keyed.mjs";
import { route as makeRoute } from "./egg_routes.mjs";
import { request } from "./egg_nest.mjs";

const handlers = [...Object.values(forms), keyed, request];
for (let tenantId = 0; tenantId < 1_000; tenantId++) {
  for (const handle of handlers) await handle(tenantId);
}

export const route = makeRoute();

/** Makes the request report to a tracer, through Egg or by hand. */
import { Egg, hatchEggs } from "@egg/egg";
import { getApi, getConfig, getDb, getOrders, getUsers } from "./providers.mjs";
import { respond } from "./services.mjs";

export const traceWithEgg = (tracer) =>
  hatchEggs.with({ tracer })((
    // deno-lint-ignore no-unused-vars -- getApi takes it by this name
    tenantId,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => respond(users, orders, api));

export function traceByHand(tracer) {
  const inSpan = (name, work) =>
    tracer.startActiveSpan(name, (span) => {
      try {
        return work();
      } finally {
        span.end();
      }
    });

  const inAsyncSpan = (name, work) =>
    tracer.startActiveSpan(name, async (span) => {
      try {
        return await work();
      } finally {
        span.end();
      }
    });

  async function serve(tenantId) {
    const opening = getDb(inSpan("open getConfig", getConfig));
    const { value: db } = await inAsyncSpan("open getDb", () => opening.next());
    try {
      return await respond(
        inSpan("open getUsers", () => getUsers(db)),
        inSpan("open getOrders", () => getOrders(db)),
        inSpan("open getApi", () => getApi({ tenantId })),
      );
    } finally {
      await inAsyncSpan("close getDb", () => opening.next());
    }
  }

  return (tenantId) => inAsyncSpan("request", () => serve(tenantId));
}

/** The request as a Hono route, with one middleware that does all the wiring. */
import { Hono } from "hono";
import {
  connect,
  createApi,
  createConfig,
  createOrders,
  createUsers,
  respond,
} from "./services.mjs";

async function provideServices(c, next) {
  const db = await connect(createConfig());
  try {
    c.set("users", createUsers(db));
    c.set("orders", createOrders(db));
    c.set("api", createApi(Number(c.req.param("id"))));
    await next();
  } finally {
    await db.close();
  }
}

export const app = new Hono().get(
  "/tenants/:id",
  provideServices,
  async (c) => {
    const total = await respond(c.get("users"), c.get("orders"), c.get("api"));
    return c.json({ total });
  },
);

/** The request as a Hono route that Egg wires. */
import { Egg, hatchEggs } from "@egg/egg";
import { Hono } from "hono";
import { getOrders, getUsers } from "./providers.mjs";
import { createApi, respond } from "./services.mjs";

const route = hatchEggs.with({ context: (c) => ({ c }) });

const getApi = ({ c }) => createApi(Number(c.req.param("id")));

export const app = new Hono().get(
  "/tenants/:id",
  route(async (
    c,
    users = Egg(getUsers),
    orders = Egg(getOrders),
    api = Egg(getApi),
  ) => c.json({ total: await respond(users, orders, api) })),
);

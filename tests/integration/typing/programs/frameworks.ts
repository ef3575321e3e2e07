// What `context` infers from real frameworks. It is checked, and never run.
import { Egg, hatchEggs } from "@egg/egg";
// A later version than the SDK of ../../tracing accepts.
import { trace } from "opentelemetry-api-1.10";
import { assertType, type IsExact } from "@std/testing/types";
import type { Express, NextFunction, Request, Response } from "express";
import type { Context, Hono } from "hono";
import { hc } from "hono/client";

interface User {
  name: string;
}

export async function hono(app: Hono) {
  const getSignal = ({ c }: { c: Context }) => c.req.raw.signal;
  const getUser = ({ c }: { c: Context }): User => ({ name: c.req.path });
  const route = hatchEggs.with({
    context: (c: Context) => ({ c }),
    signal: getSignal,
    tracer: trace.getTracer("app"),
  });
  const admin = route.with({ before: [getUser] });

  const _routes = app.get(
    "/me",
    route((c, user = Egg(getUser)) => {
      assertType<IsExact<[typeof c, typeof user], [Context, User]>>(true);
      return c.json(user);
    }),
  );
  app.get("/name", route((user = Egg(getUser)) => new Response(user.name)));
  app.delete(
    "/me",
    admin({ user: getUser }, ({ c, user }) => {
      assertType<IsExact<[typeof c, typeof user], [Context, User]>>(true);
      return c.json(user);
    }),
  );
  // @ts-expect-error: Hono wants a response
  app.get("/text", route((user = Egg(getUser)) => user.name));

  const _reply = await (await hc<typeof _routes>("/").me.$get()).json();
  assertType<IsExact<typeof _reply, { name: string }>>(true);
}

export function express(app: Express) {
  const getUser = ({ req }: { req: Request }): User => ({ name: req.path });
  const route = hatchEggs.with({
    context: (req: Request, res: Response, _next: NextFunction) => ({
      req,
      res,
    }),
  });

  app.get(
    "/me",
    route((_req, res, user = Egg(getUser)) => {
      assertType<
        IsExact<
          [typeof _req, typeof res, typeof user],
          [Request, Response, User]
        >
      >(true);
      res.json(user);
    }),
  );
  app.use(route((_req, _res, next, _user = Egg(getUser)) => next()));
  app.get(
    "/name",
    route({ user: getUser }, ({ res, user }) => res.send(user.name)),
  );
  // @ts-expect-error: this context has no c
  route.with({ before: [({ c }: { c: Context }) => c] });
}

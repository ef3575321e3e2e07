import { Egg, hatchEggs } from "@egg/egg";
import Fastify, { type FastifyRequest } from "fastify";
import { findAdmin, remove } from "./accounts.js";

type Request = FastifyRequest<
  { Params: { id: string }; Body: Record<string, unknown> }
>;

function requireAdmin({ request }: { request: Request }) {
  const admin = findAdmin(request.headers.cookie);
  if (admin) return admin;
  throw Object.assign(new Error("Log in first"), { statusCode: 401 });
}

// Spreading a stranger's data is careless, and has to be safe all the same.
const route = hatchEggs.with({
  context: (request: Request) => ({ ...request.body, request }),
});
const strict = hatchEggs.with({ strict: true });
const keyed = strict((
  { request, admin = Egg(requireAdmin) }: { request: Request; admin?: string },
) => remove(request.params.id, admin));

const app = Fastify();

// Fastify passes `reply` where the egg is.
app.post(
  "/positional/:id",
  route((request, admin = Egg(requireAdmin)) =>
    remove(request.params.id, admin)
  ),
);
app.post(
  "/keyed/:id",
  (request: Request) => keyed({ ...request.body, request }),
);
app.post(
  "/table/:id",
  route(
    { admin: requireAdmin },
    ({ request, admin }) => remove(request.params.id, admin),
  ),
);
app.post(
  "/before/:id",
  route.with({ before: [requireAdmin] })((request) =>
    remove(request.params.id, "ada")
  ),
);
app.post(
  "/trusting/:id",
  hatchEggs((request: Request, admin: unknown = Egg(requireAdmin)) =>
    remove(request.params.id, admin)
  ),
);

console.log(await app.listen({ port: 0, host: "127.0.0.1" }));

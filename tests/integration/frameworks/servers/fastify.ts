import { Egg, hatchEggs } from "@egg/egg";
import Fastify, { type FastifyReply, type FastifyRequest } from "fastify";
import { setTimeout as sleep } from "node:timers/promises";
import { findAdmin, getAdmin, noteEnd, remove } from "./accounts.js";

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

type Keys = { reply: FastifyReply };

const REFUSAL = { error: "Log in first" };
const GUARDS: Record<string, (keys: Keys) => void> = {
  returns: ({ reply }) => reply.code(401).send(REFUSAL),
  sends: ({ reply }) => void reply.code(401).send(REFUSAL),
  async waits({ reply }) {
    await sleep(1);
    reply.code(401).send(REFUSAL);
  },
  redirects: ({ reply }) => reply.redirect("/login"),
  // A reply is a thenable that waits until it is sent, so it is not returned.
  marks: ({ reply }) => void reply.header("x-guard", "passed"),
};

const replying = hatchEggs.with({
  context: (_request: FastifyRequest, reply: FastifyReply) => ({ reply }),
});
for (const [name, guard] of Object.entries(GUARDS)) {
  const handle = replying.with({ before: [guard] })(
    (_request, _reply, admin = Egg(getAdmin)) => remove("7", admin),
  );
  const handler = (request: FastifyRequest, reply: FastifyReply) =>
    noteEnd(handle(request, reply));
  app.post(`/direct/${name}`, handler);
  // With an async hook, as plugins add, a reply ends later than its `send`.
  app.post(`/delayed/${name}`, { onSend: () => sleep(5) }, handler);
}

console.log(await app.listen({ port: 0, host: "127.0.0.1" }));

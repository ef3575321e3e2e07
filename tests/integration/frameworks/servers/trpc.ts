import { Egg, hatchEggs } from "@egg/egg";
import { initTRPC, TRPCError } from "@trpc/server";
import { createHTTPServer } from "@trpc/server/adapters/standalone";
import type { AddressInfo } from "node:net";
import { findAdmin, remove } from "./accounts.js";

type Session = { cookie?: string };
type Input = { id: string };
type Options = { ctx: Session; input: Input };

function requireAdmin({ ctx }: { ctx: Session }) {
  const admin = findAdmin(ctx.cookie);
  if (admin) return admin;
  throw new TRPCError({ code: "UNAUTHORIZED" });
}

// Spreading a stranger's data is careless, and has to be safe all the same.
const route = hatchEggs.with({
  context: ({ ctx, input }: Options) => ({ ...input, ctx }),
});
const strict = hatchEggs.with({ strict: true });
const removeItem = (
  { id, admin = Egg(requireAdmin) }: Input & { ctx: Session; admin?: string },
) => remove(id, admin);
const keyed = strict(removeItem);
const trusting = hatchEggs(removeItem);

const trpc = initTRPC.context<Session>().create();
// This parser lets unknown keys through.
const procedure = trpc.procedure.input((input) => input as Input);

const router = trpc.router({
  positional: procedure.mutation(
    route(({ input }, admin = Egg(requireAdmin)) => remove(input.id, admin)),
  ),
  keyed: procedure.mutation(({ ctx, input }) => keyed({ ...input, ctx })),
  table: procedure.mutation(
    route({ admin: requireAdmin }, ({ id, admin }) => remove(id, admin)),
  ),
  before: procedure.mutation(
    route.with({ before: [requireAdmin] })(({ input }) =>
      remove(input.id, "ada")
    ),
  ),
  trusting: procedure.mutation(({ ctx, input }) => trusting({ ...input, ctx })),
});

const server = createHTTPServer({
  router,
  createContext: ({ req }) => ({ cookie: req.headers.cookie }),
});
server.listen(0, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});

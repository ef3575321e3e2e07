import { Egg, hatchEggs } from "@egg/egg";
import compression from "compression";
import express, { type Request, type Response } from "express";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { findAdmin, getAdmin, noteEnd, remove } from "./accounts.js";

type Req = Request<{ id: string }>;

function requireAdmin({ req }: { req: Req }) {
  const admin = findAdmin(req.headers.cookie);
  if (admin) return admin;
  throw Object.assign(new Error("Log in first"), { status: 401 });
}

// Spreading a stranger's data is careless, and has to be safe all the same.
const route = hatchEggs.with({
  context: (req: Req, res: Response) => ({ ...req.body as object, req, res }),
});
const strict = hatchEggs.with({ strict: true });
const keyed = strict((
  { req, admin = Egg(requireAdmin) }: { req: Req; admin?: string },
) => remove(req.params.id, admin));

const app = express().use(express.json());

// Express passes `next` where the egg is.
app.post(
  "/positional/:id",
  route((req, res, admin = Egg(requireAdmin)) =>
    res.json(remove(req.params.id, admin))
  ),
);
app.post(
  "/keyed/:id",
  async (req, res) => res.json(await keyed({ ...req.body, req })),
);
app.post(
  "/table/:id",
  route(
    { admin: requireAdmin },
    ({ req, res, admin }) => res.json(remove(req.params.id, admin)),
  ),
);
app.post(
  "/before/:id",
  route.with({ before: [requireAdmin] })((req, res) =>
    res.json(remove(req.params.id, "ada"))
  ),
);
app.post(
  "/trusting/:id",
  hatchEggs((req: Req, res: Response, admin: unknown = Egg(requireAdmin)) =>
    res.json(remove(req.params.id, admin))
  ),
);

type Keys = { res: Response };

const REFUSAL = { error: "Log in first" };
const GUARDS: Record<string, (keys: Keys) => void> = {
  returns: ({ res }) => res.status(401).json(REFUSAL),
  sends: ({ res }) => void res.status(401).json(REFUSAL),
  async waits({ res }) {
    await sleep(1);
    res.status(401).json(REFUSAL);
  },
  redirects: ({ res }) => res.redirect("/login"),
  marks: ({ res }) => res.set("x-guard", "passed"),
};

// It ends a response only once its body is compressed, which is later.
app.use("/delayed", compression({ threshold: 0 }));
for (const [name, guard] of Object.entries(GUARDS)) {
  const handle = route.with({ before: [guard] })(
    (_req, res, admin = Egg(getAdmin)) => res.json(remove("7", admin)),
  );
  app.post(
    [`/direct/${name}`, `/delayed/${name}`],
    (req: Req, res) => noteEnd(handle(req, res)),
  );
}

const server = app.listen(0, "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});

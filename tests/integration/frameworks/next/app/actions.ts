"use server";
// The client chooses every argument of these.
import { Egg, hatchEggs } from "@egg/egg";
import { remove } from "../lib/accounts";
import { requireAdmin, strict } from "../lib/guards";

type Item = { id: string };

export const positional = strict((id: string, admin = Egg(requireAdmin)) =>
  remove(id, admin)
);

export const keyed = strict((
  { id, admin = Egg(requireAdmin) }: Item & { admin?: string },
) => remove(id, admin));

export const table = strict(
  { admin: requireAdmin },
  ({ id, admin }: Item & { admin: string }) => remove(id, admin),
);

export const before = strict.with({ before: [requireAdmin] })(({ id }: Item) =>
  remove(id, "ada")
);

export const trusting = hatchEggs((id: string, admin = Egg(requireAdmin)) =>
  remove(id, admin)
);

const getDb = () => "db";
const getPage = ({ skip = 0 }) => `from ${skip}`;

export const list = strict((
  { id }: Item,
  db = Egg(getDb),
  page = Egg(getPage),
) => ({ entry: `${id} in ${db} ${page}` }));

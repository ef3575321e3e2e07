import { Egg } from "@egg/egg";
import { remove } from "../../../lib/accounts";
import { getId, requireAdmin, route } from "../../../lib/guards";

const admin = route.with({ before: [requireAdmin] });

export const POST = admin((_request, id = Egg(getId)) =>
  Response.json(remove(id, "ada"))
);

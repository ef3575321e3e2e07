import { Egg } from "@egg/egg";
import { remove } from "../../../lib/accounts";
import { requireAdmin, route } from "../../../lib/guards";

// Next.js passes the segments where the egg is.
export const POST = route(async (request, admin = Egg(requireAdmin)) =>
  Response.json(remove((await request.json()).id, admin))
);

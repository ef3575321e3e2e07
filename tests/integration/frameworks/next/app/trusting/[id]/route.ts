import { Egg, hatchEggs } from "@egg/egg";
import { remove } from "../../../lib/accounts";
import { requireAdmin } from "../../../lib/guards";

export const POST = hatchEggs(async (
  request: Request,
  admin: unknown = Egg(requireAdmin),
) => Response.json(remove((await request.json()).id, admin)));

import { remove } from "../../../lib/accounts";
import { getId, requireAdmin, route } from "../../../lib/guards";

export const POST = route(
  { admin: requireAdmin, id: getId },
  ({ admin, id }) => Response.json(remove(id, admin)),
);

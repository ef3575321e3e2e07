import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import * as routes from "./routes.ts";

export const app = new Hono()
  .use(bodyLimit({ maxSize: 100_000 }))
  .post("/tenants", routes.signUp)
  .get("/me", routes.showUser)
  .get("/notes", routes.listNotes)
  .post("/notes", routes.addNote)
  .post("/admin/invitations", routes.invite)
  .get("/admin/export", routes.exportNotes);

// An error arrives as its provider or route threw it.
app.onError((error, c) => {
  if (error instanceof HTTPException) {
    // One from Hono's own middleware brings its response along.
    return error.res ?? c.json({ error: error.message }, error.status);
  }
  // A client's leaving is no fault. Hono wraps a reason that is not an Error.
  const { aborted, reason } = c.req.raw.signal;
  const hasLeft = aborted && [error, error.cause].includes(reason);
  if (!hasLeft) console.error(error);
  return c.json({ error: "Internal Server Error" }, 500);
});

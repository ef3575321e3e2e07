// Hono infers its types only for an arrow that is written in place. So each path
// has one, which passes the checked input on to a hatched function.
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import {
  Draft,
  Invitees,
  MAX_BODY_BYTES,
  NoteId,
  Page,
  SignUp,
  valid,
} from "./input.ts";
import * as routes from "./routes.ts";

// A validator reads the body before any egg hatches, so a slow client holds no
// transaction. That is also before the login, hence the limit.
export const app = new Hono()
  .use(bodyLimit({ maxSize: MAX_BODY_BYTES }))
  .post(
    "/tenants",
    valid("json", SignUp),
    (c) => routes.signUp({ c, body: c.req.valid("json") }),
  )
  .get("/me", (c) => routes.showUser({ c }))
  .get(
    "/notes",
    valid("query", Page),
    (c) => routes.listNotes({ c, page: c.req.valid("query") }),
  )
  .post(
    "/notes",
    valid("json", Draft),
    (c) => routes.addNote({ c, body: c.req.valid("json") }),
  )
  .get(
    "/notes/:id",
    valid("param", NoteId),
    (c) => routes.showNote({ c, id: c.req.valid("param").id }),
  )
  .put("/notes/:id", valid("param", NoteId), valid("json", Draft), (c) => {
    const { id } = c.req.valid("param");
    return routes.editNote({ c, id, body: c.req.valid("json") });
  })
  .post(
    "/admin/invitations",
    valid("json", Invitees),
    (c) => routes.invite({ c, emails: c.req.valid("json") }),
  )
  .get("/admin/export", (c) => routes.exportNotes({ c }));

// An error arrives as its provider or route threw it.
app.onError((error, c) => {
  if (error instanceof HTTPException) {
    if (error.status === 401) c.header("www-authenticate", "Bearer");
    return error.res ?? c.json({ error: error.message }, error.status);
  }
  // A client's leaving is no fault. Hono wraps a reason that is not an Error.
  const { aborted, reason } = c.req.raw.signal;
  const hasLeft = aborted && [error, error.cause].includes(reason);
  if (!hasLeft) console.error(error);
  return c.json({ error: "Internal Server Error" }, 500);
});

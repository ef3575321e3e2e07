// Each takes `c` and its checked input by key, and then its eggs. Each function
// has a name, which its errors, its spans and the graph show.
import { Egg } from "@egg/egg";
import type { Context } from "hono";
import { getUser } from "./auth.ts";
import { getDb, getTx } from "./database.ts";
import { EXPORT_HEADERS, streamNotes } from "./export.ts";
import type { Draft, Page, SignUp } from "./input.ts";
import { getMailer } from "./mailer.ts";
import { getNote, Notes } from "./notes.ts";
import {
  adminRoute,
  adminStream,
  memberRoute,
  ownerRoute,
  route,
} from "./route.ts";
import { tenants } from "./schema.ts";
import { createUser } from "./users.ts";

export const signUp = route(async function signUp(
  { c, body }: { c: Context; body: SignUp },
  tx = Egg(getTx),
) {
  const [{ id: tenantId }] = await tx
    .insert(tenants)
    .values({ name: body.tenant })
    .returning();
  const token = await createUser({
    tenantId,
    email: body.email,
    role: "admin",
  });
  return c.json({ token }, 201);
});

export const showUser = memberRoute(function showUser(
  { c }: { c: Context },
  user = Egg(getUser),
) {
  return c.json(user, 200);
});

export const listNotes = memberRoute(async function listNotes(
  { c, page }: { c: Context; page: Page },
  user = Egg(getUser),
  notes = Egg(Notes),
) {
  return c.json(await notes.list(user.tenantId, page), 200);
});

export const addNote = memberRoute(async function addNote(
  { c, body }: { c: Context; body: Draft },
  user = Egg(getUser),
  notes = Egg(Notes),
) {
  return c.json(await notes.add(user, body), 201);
});

// The key `id` is for getNote. It is destructured so that checkEggs sees it.
export const showNote = route(function showNote(
  { c, id: _id }: { c: Context; id: number },
  note = Egg(getNote),
) {
  return c.json(note, 200);
});

export const editNote = ownerRoute(async function editNote(
  { c, id: _id, body }: { c: Context; id: number; body: Draft },
  note = Egg(getNote),
  notes = Egg(Notes),
) {
  return c.json(await notes.edit(note, body), 200);
});

/** Adds every invitee and then mails them, or does neither for any. */
export const invite = adminRoute(async function invite(
  { c, emails }: { c: Context; emails: string[] },
  { tenantId } = Egg(getUser),
  mailer = Egg(getMailer),
  tx = Egg(getTx),
) {
  // Two requests that took the same addresses in opposite orders would deadlock.
  for (const email of emails.toSorted()) {
    const token = await createUser({ tenantId, email, role: "member" });
    tx.afterCommit(() => mailer.send(email, `Your token is ${token}`));
  }
  return c.json({ invited: emails.length }, 201);
});

export const exportNotes = adminStream(function exportNotes(
  { c }: { c: Context },
  user = Egg(getUser),
  db = Egg(getDb),
) {
  return c.body(streamNotes(db, user), 200, EXPORT_HEADERS);
});

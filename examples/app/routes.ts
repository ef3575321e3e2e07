// Each function has a name, which its errors, its spans and the graph show.
import { Egg } from "@egg/egg";
import { sql } from "drizzle-orm";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { getAfterCommit, getDb, Transaction } from "./database.ts";
import { getInvitees, getNewNote, getPage, getSignUp } from "./input.ts";
import { getMailer } from "./mailer.ts";
import { readLines, readPage } from "./notes.ts";
import { adminRoute, memberRoute, route } from "./route.ts";
import { downloads, notes, tenants } from "./schema.ts";
import { createUser, getUser } from "./users.ts";

// Eggs hatch in order. The body comes first, so a slow client holds no transaction.
export const signUp = route(async function signUp(
  c,
  { tenant, email } = Egg(getSignUp),
  tx = Egg(Transaction),
) {
  const [{ id }] = await tx.insert(tenants).values({ name: tenant })
    .returning();
  const token = await createUser(tx, { tenantId: id, email, role: "admin" });
  return c.json({ token }, 201);
});

export const showUser = memberRoute(function showUser(c, user = Egg(getUser)) {
  return c.json(user);
});

export const listNotes = memberRoute(async function listNotes(
  c,
  user = Egg(getUser),
  page = Egg(getPage),
  db = Egg(getDb),
) {
  return c.json(await readPage(db, user.tenantId, page));
});

export const addNote = memberRoute(async function addNote(
  c,
  user = Egg(getUser),
  { text } = Egg(getNewNote),
  tx = Egg(Transaction),
) {
  const [{ id }] = await tx
    .insert(notes)
    .values({ tenantId: user.tenantId, userId: user.id, text })
    .returning();
  return c.json({ id, text }, 201);
});

/** Adds every invitee and then mails them, or does neither for any. */
export const invite = adminRoute(async function invite(
  c,
  { tenantId } = Egg(getUser),
  emails = Egg(getInvitees),
  mailer = Egg(getMailer),
  tx = Egg(Transaction),
  afterCommit = Egg(getAfterCommit),
) {
  for (const email of emails) {
    const token = await createUser(tx, { tenantId, email, role: "member" });
    afterCommit(() => mailer.send(email, `Your token is ${token}`));
  }
  return c.json({ invited: emails.length }, 201);
});

// Hono answers HEAD with the GET route, and drops the stream without cancelling it.
function refuseHead({ c }: { c: Context }) {
  if (c.req.method !== "HEAD") return;
  c.header("allow", "GET");
  throw new HTTPException(405, { message: "Use GET" });
}

const streamRoute = adminRoute.with({
  holdStreams: true,
  before: [refuseHead],
});

/** Streams one snapshot. Only a download that is read to its end is recorded. */
export const exportNotes = streamRoute(async function exportNotes(
  c,
  user = Egg(getUser),
  tx = Egg(Transaction),
) {
  await tx.execute(sql`set transaction isolation level repeatable read`);
  await tx.insert(downloads).values({ userId: user.id });
  const lines = ReadableStream.from(readLines(tx, user.tenantId));
  return c.body(lines, 200, { "content-type": "application/x-ndjson" });
});

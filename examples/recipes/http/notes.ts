// The work behind the routes of all three servers.
import type { Sql } from "../database.ts";
import { HttpError } from "./http_error.ts";
import type { User } from "./user.ts";

/** A bad note fails the call, so the transaction saves all of them or none. */
export async function addNotes(tx: Sql, user: User, body: unknown) {
  const { notes }: { notes?: unknown } = Object(body);
  if (!Array.isArray(notes)) throw new HttpError(400, "Send { notes: [] }");
  for (const text of notes) {
    if (typeof text !== "string") throw new HttpError(400, "A note is text");
    await tx.query("INSERT INTO notes (author, text) VALUES ($1, $2)", [
      user.name,
      text,
    ]);
  }
  return { author: user.name, added: notes.length };
}

/** Streams the user's notes. Only an export that is read to its end is logged. */
export async function exportNotes(tx: Sql, user: User) {
  await tx.query("INSERT INTO exports (author) VALUES ($1)", [user.name]);
  await tx.query(
    `DECLARE export CURSOR FOR
     SELECT author, text FROM notes WHERE author = $1 ORDER BY id`,
    [user.name],
  );
  return ReadableStream.from(fetchLines(tx));
}

export const EXPORT_HEADERS = { "content-type": "application/x-ndjson" };

async function* fetchLines(tx: Sql) {
  const encoder = new TextEncoder();
  for (;;) {
    const { rows } = await tx.query("FETCH 100 FROM export");
    if (rows.length === 0) return;
    yield encoder.encode(
      rows.map((row) => `${JSON.stringify(row)}\n`).join(""),
    );
  }
}

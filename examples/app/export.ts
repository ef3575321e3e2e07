// A tenant's notes as lines of JSON, fetched only as fast as they are read.
import { and, eq, gt } from "drizzle-orm";
import type { User } from "./auth.ts";
import type { Db } from "./drivers.ts";
import { downloads, notes } from "./schema.ts";

export const EXPORT_HEADERS = { "content-type": "application/x-ndjson" };

/**
 * Give it `getDb`, not a transaction: that would keep a connection for as long
 * as the client cares to pause, and a few such clients would take the whole pool.
 */
export function streamNotes(db: Db, user: User): ReadableStream<Uint8Array> {
  return ReadableStream.from(readLines(db, user));
}

async function* readLines(db: Db, user: User) {
  const encoder = new TextEncoder();
  for (let after = 0;;) {
    const page = await db
      .select()
      .from(notes)
      .where(and(eq(notes.tenantId, user.tenantId), gt(notes.id, after)))
      .orderBy(notes.id)
      .limit(100);
    if (page.length === 0) break;
    const lines = page.map((note) => `${JSON.stringify(note)}\n`);
    yield encoder.encode(lines.join(""));
    after = page[page.length - 1].id;
  }
  // Only a download that is read to its end gets this far.
  await db.insert(downloads).values({ userId: user.id });
}

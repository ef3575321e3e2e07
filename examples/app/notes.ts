// Reads notes, always those of one tenant.
import { and, eq, gt } from "drizzle-orm";
import type { Db } from "./database.ts";
import type { Page } from "./input.ts";
import { notes } from "./schema.ts";

/** `next` is the `after` of the next page, or null on the last. */
export async function readPage(db: Db, tenantId: number, page: Page) {
  const rows = await db
    .select({ id: notes.id, text: notes.text })
    .from(notes)
    .where(and(eq(notes.tenantId, tenantId), gt(notes.id, page.after)))
    .orderBy(notes.id)
    .limit(page.limit + 1);
  const items = rows.slice(0, page.limit);
  const next = rows.length > page.limit ? items[page.limit - 1].id : null;
  return { items, next };
}

/** Every note as a line of JSON, fetched only as fast as it is read. */
export async function* readLines(db: Db, tenantId: number) {
  const encoder = new TextEncoder();
  let after: number | null = 0;
  while (after !== null) {
    const { items, next } = await readPage(db, tenantId, { after, limit: 100 });
    const lines = items.map((note) => `${JSON.stringify(note)}\n`);
    yield encoder.encode(lines.join(""));
    after = next;
  }
}

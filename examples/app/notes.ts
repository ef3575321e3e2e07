// The notes service, and who may see or change a note.
import { Egg } from "@egg/egg";
import { and, eq, gt } from "drizzle-orm";
import { HTTPException } from "hono/http-exception";
import { getOptionalUser, getUser, type User } from "./auth.ts";
import { getTx } from "./database.ts";
import type { Draft, Page } from "./input.ts";
import { notes } from "./schema.ts";

export type Note = typeof notes.$inferSelect;

/** Each call has its own instance, which works in that call's transaction. */
export class Notes {
  constructor(private tx = Egg(getTx)) {}

  async find(id: number): Promise<Note | undefined> {
    const [note] = await this.tx.select().from(notes).where(eq(notes.id, id));
    return note;
  }

  /** `next` is the `after` of the next page, or null on the last. */
  async list(tenantId: number, { after, limit }: Page) {
    const rows = await this.tx
      .select()
      .from(notes)
      .where(and(eq(notes.tenantId, tenantId), gt(notes.id, after)))
      .orderBy(notes.id)
      .limit(limit + 1);
    const items = rows.slice(0, limit);
    return { items, next: rows.length > limit ? items[limit - 1].id : null };
  }

  async add(author: User, draft: Draft): Promise<Note> {
    const [note] = await this.tx
      .insert(notes)
      .values({ ...draft, tenantId: author.tenantId, userId: author.id })
      .returning();
    return note;
  }

  async edit(note: Note, draft: Draft): Promise<Note> {
    await this.tx.update(notes).set(draft).where(eq(notes.id, note.id));
    return { ...note, ...draft };
  }
}

/** A private note is a 404 outside its tenant, so nobody learns that it exists. */
export async function getNote(
  { id }: { id: number },
  user = Egg(getOptionalUser),
  service = Egg(Notes),
): Promise<Note> {
  const note = await service.find(id);
  if (note && (note.isPublic || note.tenantId === user?.tenantId)) return note;
  throw new HTTPException(404, { message: "There is no such note" });
}

/** A provider runs once in a call, so the route gets the row that was checked. */
export function requireOwner(user = Egg(getUser), note = Egg(getNote)) {
  if (note.userId !== user.id) {
    throw new HTTPException(403, { message: "Only its author may do this" });
  }
}

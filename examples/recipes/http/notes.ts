// The handlers that all four servers call, each as `handler({ request })`.
// Spreading a body or query into that object would let a client pass `user`.
import { hatchEggs } from "@egg/egg";
import { getTransaction, type Sql } from "../database.ts";
import { getCurrentUser } from "./current_user.ts";
import { HttpError } from "./request.ts";

export const whoAmI = hatchEggs({ user: getCurrentUser }, ({ user }) => user);

/** Saves all the notes in the body, or none. */
export const addNotes = hatchEggs(
  { user: getCurrentUser, tx: getTransaction },
  async ({ request, user, tx }) => {
    const { notes }: { notes?: unknown } = Object(request.body);
    if (!Array.isArray(notes)) throw new HttpError(400, "Send { notes: [] }");
    for (const text of notes) {
      if (typeof text !== "string") throw new HttpError(400, "A note is text");
      await tx.query("INSERT INTO notes (author, text) VALUES ($1, $2)", [
        user.name,
        text,
      ]);
    }
    return { author: user.name, added: notes.length };
  },
);

/** Streams the user's notes. Only an export that is read to its end is logged. */
export const exportNotes = hatchEggs.with({ holdStreams: true })(
  { user: getCurrentUser, tx: getTransaction },
  async ({ user, tx }) => {
    await tx.query("INSERT INTO exports (author) VALUES ($1)", [user.name]);
    await tx.query(
      `DECLARE export CURSOR FOR
       SELECT author, text FROM notes WHERE author = $1 ORDER BY id`,
      [user.name],
    );
    return ReadableStream.from(fetchLines(tx));
  },
);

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

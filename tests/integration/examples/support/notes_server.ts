// One of the HTTP recipes, on a database of its own.
import { connect, LISTENING } from "./client.ts";
import { startPostgres } from "./postgres.ts";
import { type RecipeOptions, startRecipe } from "./recipe.ts";

export const SERVERS = ["deno_serve", "express", "fastify"];

export type NotesServer = Awaited<ReturnType<typeof startNotesServer>>;

export async function startNotesServer(name: string, options?: RecipeOptions) {
  await using stack = new AsyncDisposableStack();
  const db = stack.use(await startPostgres());
  const process = stack.use(startRecipe(`http/${name}.ts`, {
    ...options,
    env: { DATABASE_URL: db.url, PORT: "0" },
  }));
  const origin = await process.prints(LISTENING);
  for (const table of ["notes", "exports"]) {
    await db.refuseCommits(table, "NEW.author = 'doomed'");
  }

  const running = stack.move();
  return {
    db,
    process,
    /** Adds users, whose token is their name, with the notes "1", "2", … padded to `width`. */
    addUsers: (names: string[], { notes = 0, width = 8 } = {}) =>
      db.query(`
        SET session_replication_role = replica; -- Skips the trigger.
        INSERT INTO users SELECT name, name
        FROM unnest('{${names}}'::text[]) name;
        INSERT INTO notes (author, text) SELECT name, rpad(n::text, ${width})
        FROM unnest('{${names}}'::text[]) name, generate_series(1, ${notes}) n
        ORDER BY name, n;
        ANALYZE`),
    connect: () => connect(origin),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

export function parseExport(lines: string): { author: string; text: string }[] {
  return lines.split("\n").slice(0, -1).map((line) => JSON.parse(line));
}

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
  // A trigger's condition cannot look a user up, so this one is the first.
  await db.query(addUsers(["doomed"], { notes: 150 }));
  for (const table of ["notes", "downloads"]) {
    await db.refuseCommits(table, "NEW.user_id = 1");
  }

  const running = stack.move();
  return {
    name,
    db,
    process,
    origin,
    addUsers: (...args: Parameters<typeof addUsers>) =>
      db.query(addUsers(...args)),
    connect: () => connect(origin),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

/**
 * SQL that adds admins, each of a tenant of their own. The name is the address
 * and the token, and the notes are "1 name", "2 name", … padded to `width`.
 */
export function addUsers(names: string[], { notes = 0, width = 16 } = {}) {
  return `
    WITH new_tenants AS (
      INSERT INTO tenants (name) SELECT unnest('{${names}}'::text[]) RETURNING *
    ), new_users AS (
      INSERT INTO users (tenant_id, email, role, token_hash)
      SELECT id, name, 'admin', encode(sha256(name::bytea), 'hex')
      FROM new_tenants RETURNING *
    )
    INSERT INTO notes (tenant_id, user_id, text)
    SELECT tenant_id, id, rpad(n || ' ' || email, ${width})
    FROM new_users, generate_series(1, ${notes}) n ORDER BY id, n;
    ANALYZE`;
}

/** Follows a table's name, and keeps the rows of the users whose names match. */
export const by = (pattern: string) =>
  `JOIN users ON users.id = user_id WHERE email LIKE '${pattern}'`;

export function parseExport(lines: string): { text: string }[] {
  return lines.split("\n").slice(0, -1).map((line) => JSON.parse(line));
}

// One of the HTTP recipes, on a database of its own.
import { assertEquals } from "@std/assert";
import { eventually } from "./eventually.ts";
import { OPEN_TRANSACTIONS, startPostgres } from "./postgres.ts";
import { type RecipeOptions, startRecipe } from "./recipe.ts";

export const SERVERS = ["deno_serve", "hono", "express", "fastify"];

/** What the database says when it refuses to commit for a "doomed" user. */
export const REFUSAL = "refused at commit";

// A deferred trigger lets every statement pass, and then fails the COMMIT.
const DOOM = `
  CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN RAISE '${REFUSAL}'; END $$;
  ${
  ["notes", "exports"].map((table) => `
    CREATE CONSTRAINT TRIGGER doom AFTER INSERT ON ${table} INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.author LIKE 'doomed%') EXECUTE FUNCTION refuse();`)
    .join("")
}`;

export type NotesServer = Awaited<ReturnType<typeof startNotesServer>>;

export async function startNotesServer(name: string, options?: RecipeOptions) {
  await using stack = new AsyncDisposableStack();
  const db = stack.use(await startPostgres());
  const process = stack.use(startRecipe(`http/${name}.ts`, {
    ...options,
    env: { DATABASE_URL: db.url, PORT: "0" },
  }));
  const origin = await process.prints(/Listening on (http:[/\d.]+:\d+)/);
  await db.query(DOOM);

  const running = stack.move();
  return {
    db,
    process,
    /** Adds users, each with the notes "1", "2", … padded to `width`. */
    addUsers: (names: string[], { notes = 0, width = 8 } = {}) =>
      db.query(`
        SET session_replication_role = replica; -- Skips the trigger.
        INSERT INTO users SELECT name, 'token-' || name
        FROM unnest('{${names}}'::text[]) name;
        INSERT INTO notes (author, text) SELECT name, rpad(n::text, ${width})
        FROM unnest('{${names}}'::text[]) name, generate_series(1, ${notes}) n
        ORDER BY name, n;
        ANALYZE`),
    // It gives up before a held stream's idle timeout could hide a leak.
    transactionsEnd: () =>
      eventually(
        async () => assertEquals(await db.count(OPEN_TRANSACTIONS), 0),
        30_000,
      ),
    connect: () => connect(origin),
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

export type Client = ReturnType<typeof connect>;

/** A client with its own kept-alive connection, opened again after an abort. */
function connect(origin: string) {
  const client = Deno.createHttpClient({});
  const hangUp = new AbortController();
  return {
    send: (user: string, method: string, path: string, body?: unknown) =>
      fetch(origin + path, {
        client,
        method,
        headers: {
          authorization: `Bearer token-${user}`,
          "content-type": "application/json",
          // Compressed, a long export would fit into the socket's buffers.
          "accept-encoding": "identity",
        },
        body: JSON.stringify(body),
        signal: hangUp.signal,
      }),
    hangUp: () => hangUp.abort(),
    [Symbol.dispose]: () => client.close(),
  };
}

export async function expectStatus(sent: Promise<Response>, status: number) {
  const response = await sent;
  const text = await response.text();
  assertEquals(response.status, status, `Got ${response.status}: ${text}`);
  return text;
}

export function parseExport(lines: string): { author: string; text: string }[] {
  return lines.split("\n").slice(0, -1).map((line) => JSON.parse(line));
}

// A throw-away PostgreSQL cluster, from Debian's package.
import { assertEquals, assertRejects } from "@std/assert";
import { run, temporaryFolder } from "./commands.ts";
import { eventually } from "./eventually.ts";
import { findPostgres } from "./debian.ts";

const isRoot = Deno.uid() === 0;

/** PostgreSQL refuses to run as root. */
async function findOwner() {
  if (!isRoot) return { uid: Deno.uid()!, gid: Deno.gid()! };
  const id = async (flag: string) => Number(await run("id", [flag, "nobody"]));
  return { uid: await id("-u"), gid: await id("-g") };
}

function findFreePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

export type Postgres = Awaited<ReturnType<typeof startPostgres>>;

export async function startPostgres() {
  await using stack = new AsyncDisposableStack();
  const { path } = stack.use(await temporaryFolder());
  const owner = await findOwner();
  await Deno.chown(path, owner.uid, owner.gid);
  const binaries = findPostgres();
  const tool = (name: string, ...args: string[]) =>
    run(`${binaries}/${name}`, args, {
      ...isRoot && owner,
      cwd: path,
      env: { PGDATA: path, LC_ALL: "C" },
    });

  await tool("initdb", "--username=egg", "--auth=trust", "-EUTF8", "--no-sync");
  const port = findFreePort();
  const settings = `-h 127.0.0.1 -p ${port} -k '' -c fsync=off`;
  await tool("pg_ctl", "start", "--log=server.log", "-o", settings);
  stack.defer(async () => void await tool("pg_ctl", "stop", "-m", "immediate"));

  const url = `postgres://egg@127.0.0.1:${port}/postgres`;
  /** Runs SQL in a session of its own, and gives each row as a line. */
  async function query(sql: string): Promise<string[]> {
    const output = await tool("psql", url, "-XqAt", "-c", sql);
    return output.split("\n").slice(0, -1);
  }

  /** Counts the rows of a table, which may be followed by a `WHERE`. */
  const count = async (from: string) =>
    Number(await query(`SELECT count(*) FROM ${from}`));

  // It gives up before a held stream's idle timeout could hide a leak.
  const reaches = (expected: number, from: string) =>
    eventually(async () => assertEquals(await count(from), expected), 30_000);

  const waiting = (event: string) =>
    `pg_stat_activity WHERE wait_event = '${event}'`;

  /** Stalls whoever uses the table, until it is disposed of. */
  async function lock(table: string) {
    const session = assertRejects(() =>
      query(`LOCK ${table}; SELECT pg_sleep(600)`)
    );
    await reaches(1, waiting("PgSleep"));
    return {
      stalls: (sessions = 1) => reaches(sessions, waiting("relation")),
      async [Symbol.asyncDispose]() {
        await query(
          `SELECT pg_terminate_backend(pid) FROM ${waiting("PgSleep")}`,
        );
        await session;
      },
    };
  }

  const cluster = stack.move();
  return {
    url,
    query,
    count,
    reaches,
    lock,
    transactionsEnd: () => reaches(0, OPEN_TRANSACTIONS),
    /** Lets the insert of a row that meets `condition` pass, and fails its COMMIT. */
    refuseCommits: (table: string, condition: string) =>
      query(`
        CREATE OR REPLACE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN RAISE '${REFUSAL}' USING DETAIL = NEW::text; END $$;
        CREATE CONSTRAINT TRIGGER doom AFTER INSERT ON ${table} INITIALLY DEFERRED
        FOR EACH ROW WHEN (${condition}) EXECUTE FUNCTION refuse()`),
    [Symbol.asyncDispose]: () => cluster.disposeAsync(),
  };
}

export const REFUSAL = "refused at commit";

export const OPEN_TRANSACTIONS = `pg_stat_activity WHERE xact_start IS NOT NULL
  AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;

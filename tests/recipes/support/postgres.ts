// A throw-away PostgreSQL cluster, from Debian's package.
import { existsSync, readdirSync } from "node:fs";
import { run, temporaryFolder } from "./commands.ts";

const VERSIONS = "/usr/lib/postgresql";
const isRoot = Deno.uid() === 0;

function findBinaries(): string | undefined {
  return [
    ...Deno.env.get("PATH")?.split(":") ?? [],
    ...(existsSync(VERSIONS) ? readdirSync(VERSIONS) : [])
      .map((version) => `${VERSIONS}/${version}/bin`),
  ].find((folder) =>
    ["initdb", "pg_ctl", "psql"].every((name) =>
      existsSync(`${folder}/${name}`)
    )
  );
}

export async function installPostgres(): Promise<void> {
  if (findBinaries()) return;
  console.log("Installing Debian's postgresql package");
  for (const args of [["update"], ["install", "--yes", "postgresql"]]) {
    await run(isRoot ? "env" : "sudo", [
      "DEBIAN_FRONTEND=noninteractive",
      "apt-get",
      ...args,
    ]);
  }
}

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
  const binaries = findBinaries();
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

  const cluster = stack.move();
  return {
    url,
    query,
    /** Counts the rows of a table, which may be followed by a `WHERE`. */
    count: async (from: string) =>
      Number(await query(`SELECT count(*) FROM ${from}`)),
    [Symbol.asyncDispose]: () => cluster.disposeAsync(),
  };
}

export const OPEN_TRANSACTIONS = `pg_stat_activity WHERE xact_start IS NOT NULL
  AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;

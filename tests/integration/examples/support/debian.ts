// The programs that the tests take from Debian's packages, if they find none.
import { existsSync, readdirSync } from "node:fs";
import { installFromDebian } from "../../harness/install.mjs";

export { findChromium, installChromium } from "../../harness/install.mjs";

const PATH = Deno.env.get("PATH")?.split(":") ?? [];
const VERSIONS = "/usr/lib/postgresql";

/** The folder of PostgreSQL's binaries. */
export function findPostgres(): string | undefined {
  const versions = existsSync(VERSIONS) ? readdirSync(VERSIONS) : [];
  const folders = versions.map((version) => `${VERSIONS}/${version}/bin`);
  return [...PATH, ...folders].find((folder) =>
    ["initdb", "pg_ctl", "psql"].every((name) =>
      existsSync(`${folder}/${name}`)
    )
  );
}

export async function installPostgres() {
  if (!findPostgres()) await installFromDebian("postgresql");
}

// The programs that the tests take from Debian's packages, if they find none.
import { existsSync, readdirSync } from "node:fs";
import { run } from "./commands.ts";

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

export function findChromium(): string | undefined {
  return Deno.env.get("CHROMIUM") ??
    PATH.map((folder) => `${folder}/chromium`).find((path) => existsSync(path));
}

export async function installPostgres() {
  if (!findPostgres()) await install("postgresql");
}

export async function installChromium() {
  if (!findChromium()) await install("chromium");
}

async function install(name: string) {
  console.log(`Installing Debian's ${name} package`);
  const commands = [
    ["update"],
    ["install", "--yes", "--no-install-recommends", name],
  ];
  for (const args of commands) {
    await run(Deno.uid() === 0 ? "env" : "sudo", [
      "DEBIAN_FRONTEND=noninteractive",
      "apt-get",
      ...args,
    ]);
  }
}

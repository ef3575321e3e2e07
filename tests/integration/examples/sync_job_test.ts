import { readdirSync } from "node:fs";
import { cp } from "node:fs/promises";
import { assert, assertEquals, assertRejects } from "@std/assert";
import { readPages } from "../../../examples/records_api.ts";
import {
  EXAMPLES,
  ROOT,
  run,
  temporaryFolder,
  TOOLS,
} from "./support/commands.ts";

const EXPECTED = `Syncing acme
  open database
  begin
  open API client for acme
  wrote anvil, rocket
  wrote magnet
  close API client
  commit
  close database
Syncing globex
  open database
  begin
  open API client for globex
  wrote laser, hammock
  close API client
  roll back
  close database
  Error: /globex/1 is unavailable
Rows that remain
  open database
  acme: anvil
  acme: rocket
  acme: magnet
  close database
`;

const list = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();

Deno.test("deno task start syncs with no download and leaves nothing behind", async () => {
  await using temporary = await temporaryFolder();
  await using cache = await temporaryFolder();
  // A copy has nothing installed, and nothing else writes to it.
  await using clone = await temporaryFolder();
  const files = ["deno.json", "examples", "mod.ts", "src"];
  await cp(ROOT, clone.path, {
    recursive: true,
    filter: (path) =>
      path === ROOT || path !== `${EXAMPLES}/node_modules` &&
        files.some((name) => path.startsWith(`${ROOT}/${name}`)),
  });
  const before = list(clone.path);

  const output = await run(Deno.execPath(), ["task", "start"], {
    cwd: clone.path,
    env: { TMPDIR: temporary.path, DENO_DIR: cache.path },
  });

  assertEquals(output, EXPECTED);
  assertEquals(list(temporary.path), []);
  assertEquals(list(clone.path), before);
  assertEquals(
    list(cache.path).filter((path) => /^(npm|remote)\//.test(path)),
    [],
  );
});

Deno.test("a tenant's id cannot lead the sync job to another path", async () => {
  const ids = ["globex/../acme", "acme/0#", "acme/0?", "%2e%2e", "..", ".", ""];
  const script = `${EXAMPLES}/sync_job.ts`;
  const output = await run(Deno.execPath(), ["run", "-A", script, ...ids]);
  assertEquals<string[] | null>(output.match(/(?<=Error: ).*/g), [
    "/globex%2F..%2Facme/0 is unavailable",
    "/acme%2F0%23/0 is unavailable",
    "/acme%2F0%3F/0 is unavailable",
    "/%252e%252e/0 is unavailable",
    '".." is not an id',
    '"." is not an id',
    '"" is not an id',
  ]);
  assert(!output.includes("anvil"), output);
});

Deno.test("the sync job follows only a later page's number", async () => {
  for (const next of [0, "../acme/0", undefined]) {
    await using api = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      () => Response.json({ names: [], next }),
    );
    const pages = readPages(`http://127.0.0.1:${api.addr.port}`, "globex");
    await pages.next();
    await assertRejects(() => pages.next(), Error, "bad next page");
  }
});

Deno.test("the sync job does the same when it is minified", async () => {
  await using folder = await temporaryFolder();
  const bundle = `${folder.path}/job.js`;
  await run(`${TOOLS}/esbuild`, [
    `${ROOT}/examples/sync_job.ts`,
    `--alias:@egg/egg=${ROOT}/mod.ts`,
    "--bundle",
    "--minify",
    "--format=esm",
    "--platform=node",
    `--outfile=${bundle}`,
  ]);
  assert(!Deno.readTextFileSync(bundle).includes("getDatabase"));
  assertEquals(await run(Deno.execPath(), ["run", "-A", bundle]), EXPECTED);
});

// Serves held responses on each runtime, and checks them from a real client.
// Usage: deno task test:integration sockets [part of a runtime's name]
import { spawn } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline";
import { run } from "../harness/shell.mjs";
import { check, runSuite } from "../harness/tally.mjs";
import { nodePath, toolPath } from "../harness/tools.mjs";
import { BUN_CHECKS, CHECKS, DENO_CHECKS } from "./checks.mjs";
import { createClient } from "./client.mjs";
import { startUpstream } from "./upstream.mjs";

const HERE = import.meta.dirname;

/** Node cannot take the TypeScript source, so it gets it in a bundle. */
const BUNDLE = ".cache/server.mjs";

const RUNTIMES = {
  "Deno": [
    "deno",
    "run",
    "-A",
    "--node-modules-dir=manual",
    "--no-lock",
    "server.mjs",
  ],
  "Bun": [toolPath(".bin/bun"), "run", "--no-install", "server.mjs"],
  "Node 20": [nodePath(20), BUNDLE],
  "Node 24": [nodePath(24), BUNDLE],
};

const OWN_CHECKS = { Deno: DENO_CHECKS, Bun: BUN_CHECKS };

async function checkRuntime(runtime, upstream) {
  const [command, ...args] = RUNTIMES[runtime];
  const server = spawn(command, [...args, upstream], { cwd: HERE });
  let errors = "";
  server.stderr.on("data", (text) => errors += text);
  try {
    const port = await new Promise((resolve, reject) => {
      createInterface(server.stdout).once("line", resolve);
      server.on("error", reject);
      server.on("close", () => reject(new Error(`${runtime}: ${errors}`)));
    });
    const client = createClient(port);
    const checks = { ...CHECKS, ...OWN_CHECKS[runtime] };
    for (const [name, action] of Object.entries(checks)) {
      await check(`${runtime}: ${name}`, () => action(client, runtime));
    }
    if (server.exitCode !== null) console.log(errors);
  } finally {
    server.kill();
  }
}

await runSuite(async () => {
  const flags = "--bundle --format=esm --target=node20 --packages=external";
  await run(
    toolPath(".bin/esbuild"),
    ["server.mjs", ...flags.split(" "), `--outfile=${BUNDLE}`],
    HERE,
  );
  const chosen = process.argv[2] ?? "";
  const upstream = await startUpstream();
  try {
    for (const runtime of Object.keys(RUNTIMES)) {
      if (runtime.includes(chosen)) await checkRuntime(runtime, upstream.url);
    }
  } finally {
    upstream.close();
  }
});

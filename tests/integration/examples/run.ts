// Installs what the examples need, type-checks them and runs their tests.
// Arguments, such as `--filter soak`, go to `deno test`.
import {
  APP,
  EXAMPLES,
  RECIPES,
  ROOT,
  run,
  succeeds,
  TESTS,
} from "./support/commands.ts";
import { installChromium, installPostgres } from "./support/debian.ts";

async function installPackages(cwd: string, ...flags: string[]) {
  if (await succeeds("npm", ["ls"], { cwd })) return;
  console.log(`Installing the npm packages of ${cwd}`);
  await run("npm", ["ci", "--no-audit", ...flags], { cwd });
}

await Promise.all([
  installPackages(EXAMPLES, "--ignore-scripts"),
  installPostgres().then(installChromium),
]);

// From each folder, Deno finds that folder's configuration and packages.
const check = (cwd: string, ...paths: string[]) =>
  run(Deno.execPath(), ["check", ...paths], { cwd });
await run("npm", ["run", "check"], { cwd: APP });
await check(APP, ".", `${TESTS}/miswired/app.ts`);
await check(
  RECIPES,
  ".",
  "../sync_job.ts",
  `${TESTS}/miswired/worker.ts`,
  `${TESTS}/soak/probe.ts`,
);

const runner = `${ROOT}/tests/support/run.ts`;
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["run", "-A", runner, "-A", TESTS, ...Deno.args],
  cwd: RECIPES,
}).spawn().status;
Deno.exit(code);

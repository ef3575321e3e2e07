// Installs what the recipes need, type-checks them and runs their tests.
// Arguments, such as `--filter soak`, go to `deno test`.
import { RECIPES, ROOT, run, succeeds } from "./support/commands.ts";
import { installPostgres } from "./support/postgres.ts";

// From this folder, Deno finds the recipes' own configuration and packages.
const inRecipes = { cwd: RECIPES };
const TESTS = `${ROOT}/tests/recipes`;

if (!await succeeds("npm", ["ls"], inRecipes)) {
  console.log("Installing the recipes' npm packages");
  await run("npm", ["ci", "--ignore-scripts"], inRecipes);
}
await installPostgres();
await run(Deno.execPath(), [
  "check",
  "http",
  "worker",
  "../sync_job.ts",
  `${TESTS}/soak/probe.ts`,
], inRecipes);

const runner = `${ROOT}/tests/support/run.ts`;
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["run", "-A", runner, "-A", "testing", TESTS, ...Deno.args],
  ...inRecipes,
}).spawn().status;
Deno.exit(code);

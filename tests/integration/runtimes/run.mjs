// Usage: deno task test:integration runtimes|compilers [part of a row's name]…
import assert from "node:assert/strict";
import process from "node:process";
import { packForNpm } from "../harness/pack.mjs";
import { check, fail, inPairs, pass, runSuite } from "../harness/tally.mjs";
import { USUAL_MODULES } from "./columns.mjs";
import { COMPILERS } from "./compilers.mjs";
import { checkAllRight, checkReport, checkTargetIsBlamed } from "./matrix.mjs";
import { RUNTIMES } from "./runtimes.mjs";
import { createHost, stageBehaviourTests, stageCases } from "./stage.mjs";
import { TEST_RUNNERS } from "./test_runners.mjs";
import { checkNestRaces } from "./workerd.mjs";

const SUITES = {
  runtimes: RUNTIMES,
  compilers: [...TEST_RUNNERS, ...COMPILERS],
};

/** The report is the last line that a run prints. */
async function reportOf(row, folder) {
  return JSON.parse((await row.run(folder)).trim().split("\n").at(-1));
}

async function checkBehaviour(row, project) {
  const results = await reportOf(row, stageBehaviourTests(project));
  assert(results.length > 0, "No test ran");
  for (const { name, failure } of results) {
    if (failure) fail(`${row.name}: ${name}`, failure);
    else pass();
  }
}

async function checkRow(row, project) {
  const observe = (modules) => reportOf(row, stageCases(project, modules));
  const checkAlone = (claim, module) =>
    check(
      `${row.name}: ${claim}`,
      async () => checkAllRight(await observe([module])),
    );

  if (row.skip) return console.log(`skipped ${row.name}: ${row.skip}`);
  if (row.showsNoSource) {
    return checkAlone("refuses what it cannot read", "bytecode.js");
  }
  if (row.runsBehaviourTests) {
    await check(
      `${row.name}: ran the behaviour tests`,
      () => checkBehaviour(row, project),
    );
  }
  if (row.isMinifiedBundle) {
    await checkAlone("knows Egg from the start", "first_use.ts");
  }
  if (row.resolvesRequire) {
    await checkAlone("import and require share one copy", "one_copy.js");
  }
  if (row.isolatesRequests) await checkNestRaces(project);
  if (row.hasLowTarget) {
    await check(`${row.name}: errors lead with the build target`, async () => {
      checkTargetIsBlamed(await observe(["low_target.ts"]));
    });
  }
  await check(`${row.name}: gives the expected results`, async () => {
    checkReport(row.name, await observe(row.modules ?? USUAL_MODULES));
  });
}

await runSuite(async () => {
  const [suite, ...parts] = process.argv.slice(2);
  const isWanted = ({ name }) =>
    !parts.length || parts.some((part) => name.includes(part));
  const rows = SUITES[suite]?.filter(isWanted);
  assert(rows?.length, "Expected runtimes or compilers, then parts of names");
  const npmProject = await createHost(await packForNpm());

  await inPairs(rows, async (row) => {
    const project = row.pack ? await createHost(await row.pack()) : npmProject;
    await checkRow(row, project);
  });
});

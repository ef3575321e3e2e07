// Usage: node tests/runtimes/run.mjs runtimes|compilers [part of a row's name]
import assert from "node:assert/strict";
import process from "node:process";
import { packForNpm } from "../package/pack.mjs";
import { installTools } from "../package/shell.mjs";
import { check, fail, pass, runSuite } from "../package/tally.mjs";
import { COLUMNS, USUAL_MODULES } from "./columns.mjs";
import { COMPILERS } from "./compilers.mjs";
import { explain, FAULT, judge, RIGHT } from "./judge.mjs";
import { RUNTIMES } from "./runtimes.mjs";
import { installTwice, stageBehaviourTests, stageCases } from "./stage.mjs";
import { formatCell, readTable, TABLE_PATH } from "./table.mjs";
import { HERE } from "./tools.mjs";

const SUITES = { runtimes: RUNTIMES, compilers: COMPILERS };
const table = readTable();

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

/** Counts the cases of one column, and gives the cell that they make. */
function checkColumn(row, { title, modules, advice }, cases) {
  const promised = table.rows.get(row.name)?.[title] ?? "";
  const own = cases.filter(({ module }) => modules.includes(module));
  return formatCell(own.map((observed) => {
    const verdict = judge(observed, advice);
    const isRefusal = verdict.startsWith("`");
    if (verdict === FAULT || isRefusal && !promised.includes(verdict)) {
      fail(`${row.name}: ${title}: ${observed.name}`, explain(observed));
    } else pass();
    return verdict;
  }));
}

async function checkCases(row, project) {
  const folder = stageCases(project, row.modules ?? USUAL_MODULES);
  const { cases, unhandled } = await reportOf(row, folder);
  const cells = COLUMNS.map((column) => checkColumn(row, column, cases));
  assert.deepEqual(unhandled, []);
  const found = cells.join(" | ");
  assert(
    found === Object.values(table.rows.get(row.name) ?? {}).join(" | "),
    `${TABLE_PATH} differs from this run:\n| ${row.name} | ${found} |`,
  );
}

async function checkFirstUse(row, project) {
  const folder = stageCases(project, ["first_use.ts"]);
  const { cases: [observed] } = await reportOf(row, folder);
  assert(judge(observed) === RIGHT, explain(observed));
}

await runSuite(async () => {
  const [suite, filter = ""] = process.argv.slice(2);
  const rows = SUITES[suite]?.filter(({ name }) => name.includes(filter));
  assert(rows?.length, "Expected runtimes or compilers, then part of a name");
  await installTools(HERE);
  const npmProject = await installTwice(await packForNpm());

  await check("the table has the suite's rows and columns", () => {
    const names = [...RUNTIMES, ...COMPILERS].map(({ name }) => name);
    assert.deepEqual([...table.rows.keys()], names);
    assert.deepEqual(table.titles, COLUMNS.map(({ title }) => title));
  });
  for (const row of rows) {
    const project = row.pack
      ? await installTwice(await row.pack())
      : npmProject;
    if (row.runsBehaviourTests) {
      await check(
        `${row.name}: ran the behaviour tests`,
        () => checkBehaviour(row, project),
      );
    }
    if (row.isMinifiedBundle) {
      await check(
        `${row.name}: knows Egg from the start`,
        () => checkFirstUse(row, project),
      );
    }
    await check(
      `${row.name}: matches the table`,
      () => checkCases(row, project),
    );
  }
});

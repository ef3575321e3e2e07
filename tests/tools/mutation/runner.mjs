// Stryker's test runner. It reloads the library for every mutant, so static
// mutants need no new process.
import * as fs from "node:fs";
import process from "node:process";
import { inspect } from "node:util";
import { declareFactoryPlugin, PluginKind } from "@stryker-mutator/api/plugin";
import { TestStatus } from "@stryker-mutator/api/test-runner";
import { describeMutant } from "./mutants.mjs";
import { Endless, idleTime, prepare, runTests } from "./suite.mjs";

const BASELINE = "built/baseline.json";
const SLOW_MS = 20;
const STEPS_PER_MS = 10_000;
const HEAVY_STEPS = 200_000;
const HITS_AT_SCALE = 100;
const SNAPSHOT = process.env.MUTATION_SNAPSHOT;

const readJson = (path) => JSON.parse(fs.readFileSync(path, "utf8"));
const { chosenFiles, isThorough, settled } = readJson(`${SNAPSHOT}/job.json`);
const killedEarlier = new Set(settled);
/** For each source file, how many of its mutants each batch has killed. */
const kills = new Map();
let files;
let baseline;

/**
 * Runs a test alone. No cache is warm then, and what its file and the library do
 * as they load counts as covered by it.
 */
async function measure(file, index, mutantCount) {
  const hits = new Uint32Array(mutantCount);
  const alone = [{ index, maxSteps: Infinity, maxIdle: 10_000 }];
  const [startedAt, idleBefore] = [performance.now(), idleTime()];
  const { steps, failed, names } = await runTests(file, alone, { hits });
  const idle = idleTime() - idleBefore;
  return {
    id: `${file}#${index}`,
    name: `${file}: ${names[index]}`,
    timeSpentMs: performance.now() - startedAt,
    failed,
    hits,
    plan: {
      file,
      index,
      isHeavy: steps > HEAVY_STEPS,
      cost: idle + steps / STEPS_PER_MS + 0.5,
      maxSteps: steps * 20 + 200_000,
      maxIdle: idle * 2 + 150,
    },
  };
}

/**
 * A heavy test is about scale. Where it only passes by and lighter tests do too,
 * it is spared. That can lower the score, never raise it.
 */
function testsFor(mutant, tests) {
  const covering = tests.filter(({ hits }) => hits[mutant] > 0);
  if (isThorough || covering.every(({ plan }) => plan.isHeavy)) return covering;
  return covering.filter(({ plan, hits }) =>
    !plan.isHeavy || hits[mutant] >= HITS_AT_SCALE
  );
}

async function dryRun() {
  const mutants = new Map(readJson("built/mutants.json"));
  const mutantCount = Math.max(...[...mutants.values()].flat()) + 1;
  const measured = [];
  for (const file of files) {
    const { names, failed, error } = await runTests(file, []);
    if (failed) return { status: "error", errorMessage: inspect(error) };
    for (const index of names.keys()) {
      measured.push(await measure(file, index, mutantCount));
    }
  }
  const failing = measured.filter(({ failed }) => failed).map((t) => t.name);
  fs.writeFileSync(`${SNAPSHOT}/failing.json`, JSON.stringify(failing));
  const passing = measured.filter(({ failed }) => !failed);
  const plans = Object.fromEntries(passing.map(({ id, plan }) => [id, plan]));
  fs.writeFileSync(BASELINE, JSON.stringify(plans));

  const perTest = Object.fromEntries(passing.map(({ id }) => [id, {}]));
  for (const mutant of chosenFiles.flatMap((file) => mutants.get(file))) {
    for (const { id } of testsFor(mutant, passing)) perTest[id][mutant] = 1;
  }
  const tests = passing.map(({ id, name, timeSpentMs }) => (
    { id, name, timeSpentMs, status: TestStatus.Success }
  ));
  return { status: "complete", tests, mutantCoverage: { static: {}, perTest } };
}

/** Groups tests by file, the slow apart, and puts the likeliest killers first. */
function toBatches(ids, record) {
  const groups = Map.groupBy(
    ids.map((id) => baseline[id]),
    ({ file, cost }) => cost > SLOW_MS ? `${file}, slow` : file,
  );
  return [...groups].map(([name, tests]) => {
    const cost = tests.reduce((sum, test) => sum + test.cost, 0);
    const promise = tests.length * (1 + (record.get(name) ?? 0)) / (cost + 5);
    return { name, tests, promise, isSlow: tests[0].cost > SLOW_MS };
  }).sort((a, b) => a.isSlow - b.isSlow || b.promise - a.promise);
}

function killed(failureMessage, killedBy = []) {
  return { status: "killed", failureMessage, killedBy, nrOfTests: 0 };
}

async function mutantRun({ activeMutant, testFilter }) {
  const { file, key, isWording } = describeMutant(activeMutant, 0, SNAPSHOT);
  if (isWording) return { status: "survived", nrOfTests: 0 };
  if (killedEarlier.has(key)) return killed("earlier");

  baseline ??= readJson(BASELINE);
  const record = kills.get(file) ?? kills.set(file, new Map()).get(file);
  const mutant = Number(activeMutant.id);
  for (const { name, tests } of toBatches(testFilter, record)) {
    const testFile = tests[0].file;
    const { failed, test, error } = await runTests(testFile, tests, { mutant });
    if (!failed) continue;

    // The mutant is to blame only if the same tests pass without it.
    const id = `${testFile}#${test.index}`;
    const ran = tests.slice(0, tests.indexOf(test) + 1);
    if ((await runTests(testFile, ran)).failed) continue;
    record.set(name, (record.get(name) ?? 0) + 1);
    if (error instanceof Endless) return killed(error.message, [id]);
    return killed("A test failed", [id]);
  }
  return { status: "survived", nrOfTests: testFilter.length };
}

export const strykerPlugins = [
  declareFactoryPlugin(PluginKind.TestRunner, "egg", () => ({
    capabilities: () => ({ reloadEnvironment: true }),
    init: async () => void (files = await prepare()),
    dryRun,
    mutantRun,
  })),
];

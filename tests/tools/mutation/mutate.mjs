// Has Stryker mutate a snapshot of the checkout, and reports the result.
import * as fs from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";
import { makeFolder, ROOT, write } from "../../integration/harness/shell.mjs";
import { listSuiteFiles } from "../../integration/harness/suite_files.mjs";
import { describeMutant } from "./mutants.mjs";
import { isKilled, listSurvivors, printScores } from "./report.mjs";

const HERE = import.meta.dirname;
const RESULTS = join(ROOT, ".cache/mutation/results.json");
const SURVIVORS = join(ROOT, ".cache/mutation/survivors.txt");

const { values: flags, positionals: parts } = parseArgs({
  options: {
    survivors: { type: "boolean" },
    thorough: { type: "boolean" },
    // Tests also wait for timers, so one more than the cores keeps them busy.
    workers: { type: "string", default: `${availableParallelism() + 1}` },
  },
  allowPositionals: true,
});

const sources = fs.globSync("src/**/*.ts", { cwd: ROOT });
const all = sources.filter((file) => !file.includes("/types/"));

function chooseFiles() {
  if (parts.length === 0) return all;
  return parts.flatMap((part) => {
    const path = join("src", part.replace(/^src\b|\.ts$|\/$/g, ""));
    const found = all.filter((file) =>
      file === `${path}.ts` || file.startsWith(`${path}/`)
    );
    if (found.length > 0) return found;
    console.error(`src/ has no "${part}". Name a folder or a file in it.`);
    process.exit(2);
  });
}

/** The checkout may be edited while the mutants run. */
function takeSnapshot() {
  const folder = makeFolder("mutation");
  for (const file of ["mod.ts", ...sources, ...listSuiteFiles()]) {
    fs.cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

/** Lines that are alike share a key, which is settled only if all were killed. */
function killedKeys(mutants) {
  return [...Map.groupBy(mutants, ({ key }) => key)]
    .filter(([, alike]) => alike.every(isKilled)).map(([key]) => key);
}

const files = chooseFiles();
const earlier = fs.existsSync(RESULTS)
  ? JSON.parse(fs.readFileSync(RESULTS, "utf8"))
  : [];
const snapshot = takeSnapshot();
write(join(snapshot, "job.json"), {
  chosenFiles: files,
  isThorough: flags.thorough,
  settled: flags.survivors ? killedKeys(earlier) : [],
});
process.env.MUTATION_SNAPSHOT = snapshot;
process.chdir(snapshot);

const results = await new Stryker({
  // Steps are counted in every file, so that a part fares as it does in the whole.
  mutate: all,
  plugins: [join(HERE, "runner.mjs")],
  testRunner: "egg",
  buildCommand: [process.execPath, join(HERE, "build.mjs")]
    .map((path) => path.replaceAll(" ", "\\ ")).join(" "),
  coverageAnalysis: "perTest",
  concurrency: Number(flags.workers),
  disableTypeChecks: false,
  reporters: ["progress-append-only"],
  // A last resort: the runner ends most loops and hangs far sooner.
  timeoutMS: 10_000,
  timeoutFactor: 2,
}).runMutationTest();

const mutants = results.map((result) => ({
  ...describeMutant(result, 1, snapshot),
  status: result.status,
  reason: result.statusReason,
  killedBy: result.killedBy?.[0],
})).filter(({ file }) => files.includes(file));
const untouched = earlier.filter(({ file }) =>
  parts.length > 0 && !files.includes(file)
);
write(RESULTS, [...untouched, ...mutants]);
write(SURVIVORS, listSurvivors([...untouched, ...mutants]));

console.log(`Survivors are listed in ${SURVIVORS}`);
const carried = mutants.filter(({ reason }) => reason === "earlier").length;
if (carried > 0) console.log(`${carried} kills are taken from an earlier run.`);
const failing = JSON.parse(
  fs.readFileSync(join(snapshot, "failing.json"), "utf8"),
);
for (const name of failing) console.log(`Left out, as it fails alone: ${name}`);
process.exitCode = printScores(mutants) && failing.length === 0 ? 0 : 1;

/** Runs the benchmark. `--help` lists the options. */
import { writeFileSync } from "node:fs";
import process from "node:process";
import { drawChart } from "./chart.mjs";
import { installEverything } from "./install.mjs";
import { readOptions, USAGE } from "./options.mjs";
import { report } from "./report.mjs";

const CHART = new URL("../../docs/benchmark.svg", import.meta.url);

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
if (options.help) console.log(USAGE);
else await run(options);

async function run({ workloads, runtimes, quick, chart }) {
  installEverything();
  // It imports esbuild, which may have been installed just now.
  const { measure } = await import("./measure.mjs");
  const measured = await measure(workloads, runtimes, quick);

  const checks = measured.flatMap(({ id, contenders }) =>
    contenders.flatMap(({ label, results }) =>
      Object.entries(results).map(([runtime, { error }]) => ({
        name: `${id}: ${label} on ${runtime}`,
        error,
      }))
    )
  );
  const failed = checks.filter(({ error }) => error);
  for (const { name, error } of failed) console.log(`FAILED ${name}: ${error}`);
  if (failed.length) process.exitCode = 1;

  if (quick || failed.length) {
    const passed = checks.length - failed.length;
    console.log(`${passed} passed, ${failed.length} failed`);
    return;
  }
  console.log(report(measured, runtimes));
  if (chart) {
    const request = measured.find(({ id }) => id === "request");
    writeFileSync(CHART, drawChart(request, runtimes));
  }
}

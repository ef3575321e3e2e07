/** Runs the benchmark. `--help` lists the options. */
import { writeFileSync } from "node:fs";
import process from "node:process";
import { drawChart } from "./chart.mjs";
import { installEverything } from "./install.mjs";
import { readOptions, USAGE } from "./options.mjs";
import { report } from "./report.mjs";

const CHART = new URL("../../../docs/benchmark.svg", import.meta.url);

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
if (options.help) console.log(USAGE);
else await run(options);

async function run(options) {
  const { runtimes, quick, chart, against } = options;
  installEverything();
  // It imports esbuild, which may have been installed just now.
  const { measure } = await import("./measure.mjs");
  const measured = await measure(options);
  if (!quick) console.log(report(measured, runtimes, against));

  const checks = measured.flatMap(listChecks);
  for (const { name, error } of checks) {
    if (error) console.error(`FAILED ${name}: ${error}`);
  }
  // Another source may well lack a feature, which is no fault of this one.
  const own = checks.filter(({ isTwin }) => !isTwin);
  const failed = own.filter(({ error }) => error).length;
  if (quick) console.log(`${own.length - failed} passed, ${failed} failed`);
  if (failed) process.exitCode = 1;

  if (chart) {
    const request = measured.find(({ id }) => id === "request");
    const isWhole = listChecks(request).every((it) => it.isTwin || !it.error);
    if (isWhole) writeFileSync(CHART, drawChart(request, runtimes));
    else console.error("The chart was not drawn, as the request failed.");
  }
}

function listChecks({ id, contenders }) {
  return contenders.flatMap(({ label, twinOf, results }) =>
    Object.entries(results).map(([runtime, { error }]) => ({
      name: `${id}: ${label} on ${runtime}`,
      isTwin: twinOf !== undefined,
      error,
    }))
  );
}

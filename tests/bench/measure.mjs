import { bundle } from "./bundle.mjs";
import { interleave } from "./rounds.mjs";
import { runJob } from "./runtimes.mjs";
import { quartiles } from "./statistics.mjs";

/**
 * Runs the workloads on each runtime. Returns them with `results` added to each
 * contender: by runtime id, either `{ value, ratio }` or `{ error }`. The value
 * is a median, in nanoseconds or bytes, and the ratio has quartiles.
 */
export async function measure(selected, runtimes, isQuick) {
  const workloads = await Promise.all(selected.map(async (workload) => ({
    ...workload,
    rounds: isQuick ? 1 : workload.rounds,
    contenders: await Promise.all(workload.contenders.map(async (entry) => ({
      ...entry,
      file: await bundle(workload, entry),
      results: {},
    }))),
  })));

  for (const runtime of runtimes) {
    console.error(`Running on ${runtime.name}`);
    const warm = workloads.filter(({ measure }) => measure === "warm");
    const warmResults = runJob(runtime, {
      measure: "warm",
      workloads: warm.map(describe),
      isQuick,
    });
    for (const workload of workloads) {
      const results = warmResults[warm.indexOf(workload)] ??
        await sampleInNewProcesses(runtime, workload, isQuick);
      workload.contenders.forEach((contender, index) => {
        contender.results[runtime.id] = summarize(results[index], results[0]);
      });
    }
  }
  return workloads;
}

/** All that the worker needs to know of a workload. */
function describe({ contenders, rounds, answer, opens }) {
  return {
    rounds,
    contenders: contenders.map(({ file }) => ({ file, answer, opens })),
  };
}

function sampleInNewProcesses(runtime, workload, isQuick) {
  return interleave(
    describe(workload).contenders,
    workload.rounds,
    (contender) =>
      runJob(runtime, { measure: workload.measure, contender, isQuick }),
  );
}

function summarize({ samples, error }, baseline) {
  if (error) return { error };
  if (baseline.error) return { error: "The baseline failed" };
  return {
    value: quartiles(samples).median,
    // Pairing by round cancels whatever slowed the machine during it.
    ratio: quartiles(
      samples.map((sample, round) => sample / baseline.samples[round]),
    ),
  };
}

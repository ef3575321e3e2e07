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
    const sampled = sampleWarm(runtime, workloads, isQuick);
    for (const workload of workloads) {
      const results = workload.measure === "warm"
        ? workload.contenders.map(({ file }) => sampled.get(file))
        : await sampleInNewProcesses(runtime, workload, isQuick);
      workload.contenders.forEach((contender, index) => {
        contender.results[runtime.id] = summarize(results[index], results[0]);
      });
    }
  }
  return workloads;
}

/** All that the worker needs to know of each contender. */
function describe({ contenders, answer, opens, warmUpMs }) {
  return contenders.map(({ file }) => ({ file, answer, opens, warmUpMs }));
}

/** Times every warm workload in one process. Returns the results by file. */
function sampleWarm(runtime, workloads, isQuick) {
  const groupsByName = new Map();
  for (const workload of workloads) {
    if (workload.measure !== "warm") continue;
    const name = workload.shape ?? workload.id;
    const earlier = groupsByName.get(name)?.contenders ?? [];
    const contenders = [...earlier, ...describe(workload)];
    groupsByName.set(name, { contenders, rounds: workload.rounds });
  }
  const groups = [...groupsByName.values()];
  const results = runJob(runtime, { measure: "warm", groups, isQuick });
  return new Map(
    groups.flatMap(({ contenders }) => contenders)
      .map(({ file }, index) => [file, results[index]]),
  );
}

function sampleInNewProcesses(runtime, workload, isQuick) {
  return interleave(
    describe(workload),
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

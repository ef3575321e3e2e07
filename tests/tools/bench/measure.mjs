import { buildContender } from "./build.mjs";
import { projectDir } from "./install.mjs";
import { sampleServer } from "./load.mjs";
import { interleave } from "./rounds.mjs";
import { runJob } from "./runtimes.mjs";

/**
 * Runs the workloads on each runtime. Returns them with `results` added to each
 * contender: by runtime id, `{ samples, error }`. There is a sample for each
 * round, in nanoseconds or bytes.
 */
export async function measure({ workloads, runtimes, quick, otherSource }) {
  const built = await Promise.all(
    workloads.map((workload) => buildWorkload(workload, otherSource)),
  );
  for (const runtime of runtimes) {
    for (const group of groupByShape(built)) {
      const [{ id, shape }] = group;
      if (!quick) console.error(`${runtime.name}: ${shape ?? id}`);
      await measureGroup(group, runtime, quick);
    }
  }
  return built;
}

async function buildWorkload(workload, otherSource) {
  const contenders = workload.contenders.map(async (contender) => {
    const root = contender.twinOf ? otherSource : projectDir;
    const file = await buildContender(workload, contender, root);
    return { ...contender, file, results: {} };
  });
  return { ...workload, contenders: await Promise.all(contenders) };
}

function groupByShape(workloads) {
  const keyOf = ({ shape, id }) => shape ?? id;
  return [...new Set(workloads.map(keyOf))]
    .map((key) => workloads.filter((workload) => keyOf(workload) === key));
}

/**
 * A group has processes of its own. Its figures are then the same when it runs
 * alone, and a tracer's global state reaches no other.
 */
async function measureGroup(group, runtime, isQuick) {
  const [{ measure, calls, rounds }] = group;
  const job = { measure, calls, isQuick, rounds: isQuick ? 1 : rounds };
  const described = group.flatMap(describe);
  const results = await samplers[measure](runtime, described, job);
  group.flatMap(({ contenders }) => contenders).forEach((contender, index) => {
    contender.results[runtime.id] = results[index];
  });
}

/** All that a worker needs to know of each contender. */
function describe(workload) {
  const { answer, warmUpMs } = workload;
  return workload.contenders.map(({ file, counts = workload.counts }) => (
    { file, answer, counts, warmUpMs }
  ));
}

function inOneProcess(runtime, contenders, job) {
  try {
    return runJob(runtime, { ...job, contenders });
  } catch (error) {
    return contenders.map(() => ({ samples: [], error: String(error) }));
  }
}

function inNewProcesses(runtime, contenders, job) {
  const sample = (contender) => runJob(runtime, { ...job, contender });
  return interleave(contenders, job.rounds, sample);
}

const samplers = {
  warm: inOneProcess,
  startup: inNewProcesses,
  heap: inNewProcesses,
  http: sampleServer,
};

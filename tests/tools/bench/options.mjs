import { parseArgs } from "node:util";
import { findSource } from "./against.mjs";
import { isEgg, twin } from "./contenders.mjs";
import { runtimes } from "./runtimes.mjs";
import { workloads } from "./workloads.mjs";

const ids = (items) =>
  [...new Set(items.map(({ id, shape }) => shape ?? id))].join(", ");

export const USAGE = `Usage: deno task bench [options]

  --runtime a,b     ${ids(runtimes)}
  --workload a,b    ${ids(workloads)}
  --only a,b        the baselines, and each contender with one of these words in its label
  --against source  also time Egg as of this git revision, or in this directory
  --quick           only check that everything runs and is correct
  --chart           draw the warm request to docs/benchmark.svg
  --help            print this

Each contender is left in tests/tools/bench/dist/<workload>/<label>/ as a module whose
run(count) can be given to a profiler.`;

/** Reads the command line. Throws if it asks for what cannot be done. */
export function readOptions() {
  const list = { type: "string", multiple: true };
  const flag = { type: "boolean" };
  const { values } = parseArgs({
    options: {
      runtime: list,
      workload: list,
      only: list,
      against: { type: "string" },
      quick: flag,
      chart: flag,
      help: flag,
    },
  });
  const { only, against, quick, chart } = values;
  let selected = select(workloads, values.workload, "workload");
  if (only) selected = keepMatching(selected, split(only));
  if (against) selected = selected.map((it) => withTwins(it, against));

  const hasRequest = selected.some(({ id }) => id === "request");
  if (chart && (quick || only || !hasRequest)) {
    throw new Error("--chart needs the request to be timed, with its peers");
  }
  return {
    ...values,
    runtimes: select(runtimes, values.runtime, "runtime"),
    workloads: selected,
    otherSource: against && findSource(against),
  };
}

const split = (lists) => lists.flatMap((list) => list.split(","));

function select(items, lists, what) {
  if (!lists) return items;
  const chosen = split(lists).flatMap((name) => {
    const found = items.filter(({ id, shape }) => [id, shape].includes(name));
    if (!found.length) throw new Error(`There is no ${what} "${name}"`);
    return found;
  });
  return [...new Set(chosen)];
}

function keepMatching(selected, words) {
  const matches = ({ label }) =>
    words.some((word) => label.toLowerCase().includes(word.toLowerCase()));
  const kept = selected.filter(({ contenders }) => contenders.some(matches));
  if (!kept.length) throw new Error(`No contender matches "${words}"`);
  return kept.map((workload) => {
    const [base, ...others] = workload.contenders;
    return { ...workload, contenders: [base, ...others.filter(matches)] };
  });
}

function withTwins(workload, against) {
  const { measure, contenders } = workload;
  if (measure !== "warm" && measure !== "startup") return workload;
  const twins = contenders.filter(isEgg).map((it) => twin(it, against));
  return { ...workload, contenders: [...contenders, ...twins] };
}

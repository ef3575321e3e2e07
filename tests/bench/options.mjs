import { parseArgs } from "node:util";
import { runtimes } from "./runtimes.mjs";
import { isPeer, workloads } from "./workloads.mjs";

const ids = (items) => items.map(({ id }) => id).join(", ");

export const USAGE = `Usage: node tests/bench/run.mjs [options]

  --runtime a,b    ${ids(runtimes)}
  --workload a,b   ${ids(workloads)}
                   (chain and fan each stand for all three sizes)
  --no-peers       leave out the other libraries
  --quick          only check that everything runs and is correct
  --chart          draw the warm request to docs/benchmark.svg
  --help           print this

Each contender is left in tests/bench/dist/ as a module whose run(count) can be
given to a profiler.`;

/** Reads the command line. Throws if it asks for what cannot be done. */
export function readOptions() {
  const list = { type: "string", multiple: true };
  const flag = { type: "boolean" };
  const { values } = parseArgs({
    options: {
      runtime: list,
      workload: list,
      "no-peers": flag,
      quick: flag,
      chart: flag,
      help: flag,
    },
  });
  const selected = select(workloads, values.workload, "workload");
  const timesRequest = !values.quick && !values["no-peers"] &&
    selected.some(({ id }) => id === "request");
  if (values.chart && !timesRequest) {
    throw new Error("--chart needs the request to be timed, with its peers");
  }
  return {
    ...values,
    runtimes: select(runtimes, values.runtime, "runtime"),
    workloads: values["no-peers"] ? selected.map(withoutPeers) : selected,
  };
}

function select(items, lists, what) {
  if (!lists) return items;
  const chosen = lists.flatMap((list) => list.split(",")).flatMap((name) => {
    const found = items.filter(({ id, shape }) => [id, shape].includes(name));
    if (!found.length) throw new Error(`There is no ${what} "${name}"`);
    return found;
  });
  return [...new Set(chosen)];
}

function withoutPeers(workload) {
  const contenders = workload.contenders.filter((it) => !isPeer(it));
  return { ...workload, contenders };
}

/** Sets the measurements against the targets. A miss does not fail the run. */
import { formatNumber } from "./markdown.mjs";
import { medianRatios } from "./statistics.mjs";
import { isEgg, isPeer } from "./workloads.mjs";

const slowestEgg = (workload, runtime) =>
  Math.max(...medianRatios(workload, runtime, isEgg));

const valuesOfEgg = ({ contenders }, runtime) =>
  contenders.filter(isEgg).map(({ results }) => results[runtime.id].value);

const scaling = (shape) => ({
  label: `Cost per provider in a ${shape}, 1,000 to 10: at most 2`,
  needs: [`${shape}-10`, `${shape}-1000`],
  isMet: (figure) => figure <= 2,
  figure(runtime, small, large) {
    const smallCosts = valuesOfEgg(small, runtime);
    return Math.max(
      ...valuesOfEgg(large, runtime).map((cost, index) =>
        (cost / large.size) / (smallCosts[index] / small.size)
      ),
    );
  },
});

const targets = [
  {
    label: "Warm request, to by hand: at most 2",
    needs: ["request"],
    isMet: (figure) => figure <= 2,
    figure: (runtime, request) => slowestEgg(request, runtime),
  },
  {
    label: "Warm request, to the fastest peer: below 1",
    needs: ["request"],
    needsPeers: true,
    isMet: (figure) => figure < 1,
    figure: (runtime, request) =>
      slowestEgg(request, runtime) /
      Math.min(...medianRatios(request, runtime, isPeer)),
  },
  scaling("chain"),
  scaling("fan"),
  {
    label: "Heap growth in MB: at most 1",
    needs: ["heap"],
    isMet: (figure) => figure <= 1,
    figure: (runtime, heap) => Math.max(...valuesOfEgg(heap, runtime)) / 1e6,
  },
];

/** Returns a table row for each target whose workloads were run. */
export function targetRows(workloads, runtimes) {
  return targets.flatMap(({ label, needs, needsPeers, isMet, figure }) => {
    const inputs = needs.map((need) => workloads.find(({ id }) => id === need));
    if (inputs.includes(undefined)) return [];
    if (needsPeers && !inputs[0].contenders.some(isPeer)) return [];
    const cells = runtimes.map((runtime) => figure(runtime, ...inputs))
      .map((value) =>
        `${formatNumber(value)}, ${isMet(value) ? "met" : "missed"}`
      );
    return [[label, ...cells]];
  });
}

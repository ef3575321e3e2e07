/**
 * Sets the measurements against the targets. A miss does not fail the run.
 *
 * A target has `cases`, and the worst of them counts. A case lists contenders
 * as `[workload id, label]`, and `figure` gets their results in that order.
 */
import { isEgg, twin } from "./contenders.mjs";
import { formatNumber } from "./markdown.mjs";
import { median, ratio } from "./statistics.mjs";
import { workloads } from "./workloads.mjs";

const atMost = (limit) => ({
  limit,
  bound: `≤ ${limit}`,
  isMet: (figure) => figure <= limit,
});
const below = (limit) => ({
  limit,
  bound: `< ${limit}`,
  isMet: (figure) => figure < limit,
});
const atLeast = (limit) => ({
  limit,
  bound: `≥ ${limit}`,
  isMet: (figure) => figure >= limit,
});

const timeRatio = (result, base) => ratio(result.samples, base.samples).median;

const workloadOf = (id) => workloads.find((workload) => workload.id === id);
const eggsOf = (id) => workloadOf(id).contenders.filter(isEgg);
const labelsOfEggs = (id) => eggsOf(id).map(({ label }) => label);

const comparing = (id, labels, base) => ({
  cases: labels.map((label) => [[id, label], [id, base]]),
  figure: timeRatio,
});
const everyForm = (id, base) => comparing(id, labelsOfEggs(id), base);
const toPlain = (id, ...hows) =>
  comparing(id, hows.map((how) => `Egg, ${how}`), "Egg, plain form");

function scaling(shape) {
  const [small, large] = workloads.filter((it) => it.shape === shape);
  const sizes = [large, small].map(({ size }) => formatNumber(size, 0));
  return {
    label: `Cost per provider, ${shape}, ${sizes.join(" to ")}`,
    ...atMost(2),
    cases: labelsOfEggs(small.id)
      .map((label) => [[large.id, label], [small.id, label]]),
    figure: (...results) => timeRatio(...results) * small.size / large.size,
  };
}

/** Compiling a call anew costs several times as much as running it. */
const NOT_COMPILED_AGAIN = atMost(1.5);

const targets = [
  {
    label: "Warm request, any form, to by hand",
    ...atMost(2),
    ...everyForm("request", "By hand"),
  },
  {
    label: "The same, as a goal",
    ...atMost(1.25),
    ...everyForm("request", "By hand"),
  },
  {
    label: "Any form to Inversify, both with a generator",
    ...below(1),
    ...everyForm("request", "Inversify, generator by hand"),
  },
  {
    label: "Any form to Inversify, both without",
    ...below(1),
    ...everyForm("no-generator", "Inversify, closed by hand"),
  },
  {
    label: "`Egg(this.source)`, to the plain form",
    ...atMost(1.5),
    ...toPlain("variants", "this.source"),
  },
  {
    label: "A hatched table as a provider, to the plain form",
    ...atMost(1.5),
    ...toPlain("variants", "hatched table as a provider"),
  },
  {
    label: "One factory, to the plain form",
    ...atMost(4),
    ...toPlain("variants", "factory"),
  },
  ...["process-wide override", "scoped override", "mock", "rest key"].map((
    how,
  ) => ({
    label: `A ${how}, to the plain form`,
    ...NOT_COMPILED_AGAIN,
    ...toPlain("replaced", how),
  })),
  {
    label: "`context` and one `before`, to neither",
    ...atMost(1.2),
    ...comparing("route", ["Egg, context and before"], "Egg, guard as an egg"),
  },
  {
    label: "Hono's requests per second, to middleware",
    ...atLeast(0.97),
    ...everyForm("hono", "Middleware by hand"),
    figure: (result, base) => timeRatio(base, result),
  },
  {
    label: "Hono's processor time, to middleware",
    ...atMost(1.03),
    ...everyForm("hono", "Middleware by hand"),
    figure: (result, base) => ratio(result.cpuSamples, base.cpuSamples).median,
  },
  {
    label: "Import and 100 first calls, to Inversify",
    ...below(1),
    cases: ["as installed", "bundled"].map((how) => [
      ["startup", `Egg, ${how}`],
      ["startup", `Inversify, ${how}`],
    ]),
    figure: timeRatio,
  },
  scaling("chain"),
  scaling("fan"),
  scaling("disposables"),
  {
    label: "Heap growth in MB",
    ...atMost(1),
    cases: labelsOfEggs("heap").map((label) => [["heap", label]]),
    figure: ({ samples }) => median(samples) / 1e6,
  },
];

const noSlowerThan = (against) => ({
  label: `Warm request, any form, to ${against}`,
  // Two copies of one source can differ by this much.
  ...atMost(1.05),
  cases: eggsOf("request").map((contender) => [
    ["request", contender.label],
    ["request", twin(contender, against).label],
  ]),
  figure: timeRatio,
});

/** Returns a table row for each target whose contenders were all run. */
export function targetRows(measured, runtimes, against) {
  const find = ([id, label]) =>
    measured.find((workload) => workload.id === id)
      ?.contenders.find((contender) => contender.label === label);
  const all = against ? [...targets, noSlowerThan(against)] : targets;
  return all.flatMap((target) => {
    const cases = target.cases.map((names) => names.map(find));
    if (cases.flat().includes(undefined)) return [];
    const cells = runtimes.map((runtime) => judge(target, cases, runtime));
    return [[target.label, target.bound, ...cells]];
  });
}

function judge({ figure, isMet, limit }, cases, runtime) {
  const inputs = cases.map((contenders) =>
    contenders.map(({ results }) => results[runtime.id])
  );
  if (inputs.flat().some(({ error }) => error)) return "failed";
  // The one target that wants a high figure has a single case.
  const worst = Math.max(...inputs.map((results) => figure(...results)));
  // A third decimal shows why a figure that rounds to its bound has missed.
  const decimals = Math.abs(worst - limit) < 0.005 ? 3 : undefined;
  const verdict = isMet(worst) ? "met" : "missed";
  return `${formatNumber(worst, decimals)}, ${verdict}`;
}

// A target that names no contender would otherwise drop out of every report.
for (const [id, label] of targets.flatMap(({ cases }) => cases.flat())) {
  if (!workloadOf(id).contenders.some((it) => it.label === label)) {
    throw new Error(`A target needs "${label}" in the workload "${id}"`);
  }
}

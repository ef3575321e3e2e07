import { arch, cpus, platform, totalmem } from "node:os";
import { pinned } from "./install.mjs";
import { formatNumber, markdownTable } from "./markdown.mjs";
import { versionOf } from "./runtimes.mjs";
import { median, ratio } from "./statistics.mjs";

const METHOD = `The first row of a table is its baseline. The other cells give
  the median ratio to it, then the quartiles of that ratio over the rounds. The
  contenders of a warm workload share a process and take turns in random order.
  Each has its own copy of the loop, the providers and its library.`;

/** Writes up a run as Markdown. */
export function report(workloads, runtimes, against) {
  const names = runtimes.map(({ name }) => name);
  const sections = [
    ...workloads.filter(({ size }) => !size).map((workload) => ({
      ...workload,
      header: ["Contender", ...names],
      rows: rowsByMeasure[workload.measure](workload, runtimes),
    })),
    {
      title: "Cost per provider",
      note: `In a chain each provider needs the one before it. In a fan the
        function needs them all.`,
      header: ["Graph", ...names],
      rows: perProviderRows(workloads, runtimes),
    },
    {
      title: `This source, to ${against}`,
      header: ["Contender", ...names],
      rows: twinRows(workloads, runtimes),
    },
  ];
  return [
    "# Benchmark",
    describeSetup(runtimes),
    unindent(METHOD),
    ...sections.filter(({ rows }) => rows.length).flatMap(writeSection),
  ].join("\n\n");
}

function writeSection({ title, note, header, rows }) {
  const paragraphs = note ? [unindent(note)] : [];
  return [`## ${title}`, ...paragraphs, markdownTable(header, rows)];
}

/** A row whose cells `format` makes from the results of these contenders. */
function row(label, contenders, runtimes, format) {
  const cells = runtimes.map(({ id }) => {
    const results = contenders.map((contender) => contender.results[id]);
    return results.some(({ error }) => error) ? "failed" : format(...results);
  });
  return [label, ...cells];
}

const withoutTwins = ({ contenders }) => contenders.filter((it) => !it.twinOf);

/** The baseline's row, and a row that compares each other contender to it. */
function comparisonRows(workload, runtimes, formatBase, formatOther) {
  const [base, ...others] = withoutTwins(workload);
  return [
    row(base.label, [base], runtimes, formatBase),
    ...others.map((it) => row(it.label, [it, base], runtimes, formatOther)),
  ];
}

const absoluteRows = (format) => (workload, runtimes) =>
  withoutTwins(workload).map((it) => row(it.label, [it], runtimes, format));

const medianTime = ({ samples }) => formatTime(median(samples));
const timeRatio = (it, base) => formatRatio(ratio(it.samples, base.samples));

const rowsByMeasure = {
  warm: (workload, runtimes) =>
    comparisonRows(workload, runtimes, medianTime, timeRatio),
  startup: absoluteRows(medianTime),
  heap: absoluteRows(({ samples }) =>
    `${formatNumber(median(samples) / 1e3, 0)} kB`
  ),
  http: httpRows,
};

function httpRows(workload, runtimes) {
  const rates = comparisonRows(
    workload,
    runtimes,
    ({ samples }) => formatNumber(1e9 / median(samples), 0),
    (it, base) => timeRatio(base, it),
  );
  const processorTimes = comparisonRows(
    workload,
    runtimes,
    ({ cpuSamples }) => formatTime(median(cpuSamples)),
    (it, base) => formatRatio(ratio(it.cpuSamples, base.cpuSamples)),
  );
  const busyShare = ({ cpuSamples, samples }) =>
    `${formatNumber(100 * ratio(cpuSamples, samples).median, 0)}%`;
  const under = (heading, rows) =>
    rows.map(([label, ...cells]) => [`${heading}: ${label}`, ...cells]);
  const [base] = workload.contenders;
  return [
    ...under("Requests per second", rates),
    ...under("Processor time", processorTimes),
    row("The server's use of one core", [base], runtimes, busyShare),
  ];
}

function perProviderRows(workloads, runtimes) {
  return workloads.filter(({ size }) => size).flatMap((workload) => {
    const cost = ({ samples }) => formatTime(median(samples) / workload.size);
    return withoutTwins(workload).map((it) =>
      row(`${it.label}: ${workload.title}`, [it], runtimes, cost)
    );
  });
}

function twinRows(workloads, runtimes) {
  return workloads.flatMap(({ id, contenders }) =>
    contenders.filter(({ twinOf }) => twinOf).map((twin) => {
      const current = contenders.find(({ label }) => label === twin.twinOf);
      const label = `${id}: ${current.label}`;
      return row(label, [current, twin], runtimes, timeRatio);
    })
  );
}

function formatRatio({ low, median, high }) {
  const spread = `${formatNumber(low)}–${formatNumber(high)}`;
  return `${formatNumber(median)}× (${spread})`;
}

function formatTime(nanoseconds) {
  if (nanoseconds < 1e4) return `${formatNumber(nanoseconds)} ns`;
  if (nanoseconds < 1e6) return `${formatNumber(nanoseconds / 1e3)} µs`;
  return `${formatNumber(nanoseconds / 1e6)} ms`;
}

function describeSetup(runtimes) {
  const cores = cpus();
  const memory = formatNumber(totalmem() / 2 ** 30, 0);
  const versions = runtimes.map((it) => `${it.name} ${versionOf(it)}`);
  const packages = Object.entries(pinned)
    .filter(([name]) => !/^(?:node|bun|@stryker-mutator\/.+)$/.test(name))
    .map((nameAndVersion) => nameAndVersion.join(" "));
  return [
    `- Hardware: ${
      cores[0]?.model
    }, ${cores.length} cores, ${memory} GiB, ${platform()} ${arch()}`,
    `- Runtimes: ${versions.join(", ")}`,
    `- Packages: ${packages.join(", ")}`,
  ].join("\n");
}

/** Strips the indentation that a template takes from the code around it. */
function unindent(text) {
  const indent = text.match(/\n( +)/)?.[1] ?? "";
  return text.replaceAll(`\n${indent}`, "\n");
}

import { arch, cpus, platform, totalmem } from "node:os";
import { pinned } from "./install.mjs";
import { formatNumber, markdownTable } from "./markdown.mjs";
import { versionOf } from "./runtimes.mjs";
import { targetRows } from "./targets.mjs";

const METHOD = `A cell gives the median ratio to the same providers called by
  hand, then the quartiles of that ratio over the rounds. The contenders of a
  warm workload share a process and take turns in random order. Each has its own
  copy of the loop, the providers and its library.`;

/** Writes up a run in which nothing failed, as Markdown. */
export function report(workloads, runtimes) {
  const table = (corner, rows) =>
    markdownTable([corner, ...runtimes.map(({ name }) => name)], rows);
  const row = (label, { results }, format) => [
    label,
    ...runtimes.map(({ id }) => format(results[id])),
  ];

  const sections = workloads.map((workload) => [
    workload.title,
    workload.note,
    table(
      "Contender",
      workload.contenders.map((contender, index) =>
        row(contender.label, contender, formatterFor(workload, index))
      ),
    ),
  ]);
  const perProvider = workloads.filter(({ size }) => size)
    .flatMap(({ shape, size, contenders }) =>
      contenders.map((contender) =>
        row(
          `${contender.label}: ${shape} of ${formatNumber(size, 0)}`,
          contender,
          ({ value }) => formatTime(value / size),
        )
      )
    );
  if (perProvider.length) {
    sections.push([
      "Cost per provider",
      undefined,
      table("Graph", perProvider),
    ]);
  }
  const targets = targetRows(workloads, runtimes);
  if (targets.length) {
    const note = "Each figure is that of Egg's worst row.";
    sections.push(["Targets", note, table("Target", targets)]);
  }

  return [
    "# Benchmark",
    describeSetup(runtimes),
    unindent(METHOD),
    ...sections.flatMap(([title, note, body]) =>
      note ? [`## ${title}`, unindent(note), body] : [`## ${title}`, body]
    ),
  ].join("\n\n");
}

function formatterFor({ measure }, index) {
  if (measure === "heap") {
    return ({ value }) => `${formatNumber(value / 1e3, 0)} kB`;
  }
  return index === 0 ? ({ value }) => formatTime(value) : formatRatio;
}

function formatRatio({ ratio: { low, median, high } }) {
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
    .filter(([name]) => name !== "node" && name !== "bun")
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

// Traces the same calls with the OpenTelemetry SDK on Node and with Deno's
// built-in support, and compares the spans that come out with those expected.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import process from "node:process";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { run } from "../harness/shell.mjs";
import { check, runSuite } from "../harness/tally.mjs";
import { toolPath } from "../harness/tools.mjs";

const HERE = import.meta.dirname;
/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR = 2;

/** Node cannot take the TypeScript source, so it gets it in a bundle. */
async function bundle(file) {
  const path = join(HERE, ".cache", file);
  const flags =
    "--bundle --format=esm --target=node20 --packages=external --keep-names";
  const esbuild = toolPath(".bin/esbuild");
  await run(esbuild, [file, ...flags.split(" "), `--outfile=${path}`], HERE);
  return path;
}

async function spansOnNode() {
  const program = await bundle("on_node.mjs");
  return JSON.parse(await run(process.execPath, [program], HERE));
}

async function spansOnDeno() {
  const batches = [];
  const collector = createServer(async (request, response) => {
    const { resourceSpans = [] } = await json(request);
    batches.push(...resourceSpans.flatMap(({ scopeSpans }) => scopeSpans));
    response.end("{}");
  });
  await once(collector.listen(0, "127.0.0.1"), "listening");
  try {
    const flags = ["--allow-env", "--node-modules-dir=manual", "--no-lock"];
    await run("deno", ["run", ...flags, "on_deno.mjs"], HERE, {
      OTEL_DENO: "true",
      OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
      OTEL_EXPORTER_OTLP_ENDPOINT:
        `http://127.0.0.1:${collector.address().port}`,
    });
  } finally {
    collector.close();
  }
  return batches.flatMap(({ spans }) => spans).map((span) => ({
    name: span.name,
    id: span.spanId,
    parent: span.parentSpanId,
    status: span.status?.code,
    description: span.status?.message || undefined,
    type: findText(span, "error.type"),
    message: findText(span.events?.[0], "exception.message"),
  }));
}

function findText(holder, name) {
  return holder?.attributes?.find(({ key }) => key === name)?.value.stringValue;
}

/** A span has every sign of a failure, or none. */
function label({ name, status, description, type, message }) {
  assert.equal(description, message, `The status message of ${name}`);
  if (status === ERROR) return `${name} !${type}: ${message}`;
  assert.equal(type ?? message, undefined, `${name} records an error`);
  return name;
}

/** What is below a span, in the form that cases.mjs describes. */
function draw(spans, { id }) {
  const trees = spans.filter(({ parent }) => parent === id).map((span) => [
    label(span),
    ...draw(spans, span).map((line) => `  ${line}`),
  ]);
  return trees.sort().flat();
}

await runSuite(async () => {
  const { CASES } = await import(pathToFileURL(await bundle("cases.mjs")));
  const runtimes = { Node: spansOnNode, Deno: spansOnDeno };
  for (const [runtime, collect] of Object.entries(runtimes)) {
    const spans = await collect();
    for (const [name, { gives }] of Object.entries(CASES)) {
      await check(`${runtime}: ${name}`, () => {
        const root = spans.find((span) => span.name === name);
        assert.deepEqual(draw(spans, root), gives);
      });
    }
  }
});

// The stages import one way, types included, and only one folder guesses.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import ts from "typescript";

type Imports = Map<string, string[]>;

/** A file may import from its own folder and from those after it. */
const ORDER = [
  "api",
  "check",
  "run",
  "compile",
  "discover",
  "read",
  "types",
  ".",
];
const GUESSES = "discover/builds/";

const root = new URL("../../src/", import.meta.url);
const sources = new Map(
  readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file, readFileSync(new URL(file, root), "utf8")]),
);
const imports: Imports = new Map([...sources].map(([file, source]) => [
  file,
  ts.preProcessFile(source).importedFiles
    .map(({ fileName }) => join(dirname(file), fileName)),
]));

function rankOf(file: string) {
  return ORDER.indexOf(file.includes("/") ? file.split("/")[0] : ".");
}

function findEdges(
  graph: Imports,
  test: (from: string, to: string) => boolean,
) {
  return [...graph].flatMap(([from, targets]) =>
    targets.filter((to) => test(from, to)).map((to) => `${from} → ${to}`)
  );
}

function findUpward(graph: Imports) {
  return findEdges(
    graph,
    (from, to) => !graph.has(to) || rankOf(to) < rankOf(from),
  );
}

function findCircle(graph: Imports) {
  const cleared = new Set<string>();
  function visit(file: string, path: string[]): string[] | undefined {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return;
    for (const next of graph.get(file) ?? []) {
      const circle = visit(next, [...path, file]);
      if (circle) return circle;
    }
    cleared.add(file);
  }
  return [...graph.keys()].map((file) => visit(file, [])).find(Boolean);
}

Deno.test("the checks see a circle and an import against the order", () => {
  const graph = new Map([["run/a.ts", ["read/b.ts"]], ["read/b.ts", [
    "run/a.ts",
  ]]]);
  assert.deepEqual(findUpward(graph), ["read/b.ts → run/a.ts"]);
  assert.deepEqual(findCircle(graph), ["run/a.ts", "read/b.ts", "run/a.ts"]);
  assert(imports.get("run/call.ts")!.includes("compile/mod.ts"), "types count");
});

Deno.test("imports point down the stages", () => {
  assert.deepEqual([...imports.keys()].filter((file) => rankOf(file) < 0), []);
  assert.deepEqual(findUpward(imports), []);
});

Deno.test("no file imports itself, by any way", () => {
  assert.equal(findCircle(imports), undefined);
});

Deno.test("only discover imports the guesses", () => {
  const isIntruder = (from: string, to: string) =>
    to.startsWith(GUESSES) && !from.startsWith("discover/");
  assert.deepEqual(findEdges(imports, isIntruder), []);
});

Deno.test("the core of a call imports no feature", () => {
  const entries = ["run/start.ts", "run/mod.ts"];
  const isIntruder = (from: string, to: string) =>
    to.startsWith("run/features/") && !from.startsWith("run/features/") &&
    !entries.includes(from);
  assert.deepEqual(findEdges(imports, isIntruder), []);
});

function filesMatching(folders: RegExp, text: RegExp) {
  return [...sources]
    .filter(([file, source]) => folders.test(file) && text.test(source))
    .map(([file]) => file);
}

Deno.test("compile and run know of no minifier, and compile of no promise", () => {
  assert.deepEqual(filesMatching(/^(?:compile|run)\//, /minif|bundler/i), []);
  assert.deepEqual(
    filesMatching(/^compile\//, /\bPromise\b|\bawait \w|\.then\(/),
    [],
  );
});

/**
 * Prints the library's size, minified and gzipped. Fails above the ceiling, or
 * if a program pays for an export that it does not import.
 */
import { Buffer } from "node:buffer";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { installBundler, projectDir } from "./install.mjs";
import { formatNumber, markdownTable } from "./markdown.mjs";

/** Keeps the library from growing unnoticed. */
const CEILING_BYTES = 37_670;

/**
 * The exports that must shake out, each with a pattern that only its code has.
 * A minifier keeps the names of public members.
 */
const OPTIONAL = {
  Nest: /[;}]\s*share\(/,
  checkEggs: /\btoMermaid\b/,
};

installBundler();
const { build } = await import("esbuild");

/** Bundles a program that uses these exports, or all of them. */
async function bundle(names) {
  const clause = names ? `{ ${names.join(", ")} }` : "*";
  const { outputFiles: [{ contents, text }], metafile } = await build({
    stdin: {
      contents: `export ${clause} from "./mod.ts"`,
      resolveDir: projectDir,
    },
    absWorkingDir: projectDir,
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const gzipped = gzipSync(contents, { level: 9 }).length;
  return { text, inputs, minified: contents.length, gzipped };
}

function tableOfFiles({ inputs, minified, gzipped }) {
  // Gzip works across files, so a file's part of it can only be estimated.
  const row = ([name, bytes]) => [
    name,
    formatNumber(bytes, 0),
    formatNumber(bytes / minified * gzipped, 0),
  ];
  const files = Object.entries(inputs)
    .map(([file, { bytesInOutput }]) => [file, bytesInOutput])
    .filter(([, bytes]) => bytes > 0)
    .sort(([, a], [, b]) => b - a);
  return markdownTable(
    ["File", "Minified bytes", "Gzipped, pro rata"],
    [...files, ["All", minified]].map(row),
  );
}

function tableOfBundles(bundles) {
  return markdownTable(
    ["Bundle", "Minified bytes", "Gzipped"],
    bundles.map(([label, { minified, gzipped }]) => [
      label,
      formatNumber(minified, 0),
      formatNumber(gzipped, 0),
    ]),
  );
}

const whole = await bundle();
const base64 = Buffer.from(whole.text).toString("base64");
const library = await import(`data:text/javascript;base64,${base64}`);
const bundleWithout = (...names) =>
  bundle(Object.keys(library).filter((name) => !names.includes(name)));

const bundles = [["The whole library", whole]];
const checks = [{
  claim: `${whole.gzipped} bytes are within the ceiling of ${CEILING_BYTES}`,
  holds: whole.gzipped <= CEILING_BYTES,
}];

for (const [name, pattern] of Object.entries(OPTIONAL)) {
  if (!(name in library)) {
    checks.push({ claim: `mod.ts exports ${name}`, holds: false });
    continue;
  }
  const rest = await bundleWithout(name);
  bundles.push([`Without \`${name}\``, rest]);
  const saved = whole.minified - rest.minified;
  const ownBytes = String(library[name]).length;
  checks.push({
    claim:
      `Leaving out ${name} saves ${saved} bytes, its own ${ownBytes} or more`,
    holds: saved >= ownBytes,
  }, {
    claim: `${pattern} is in the bundle with ${name}, and not without it`,
    holds: pattern.test(whole.text) && !pattern.test(rest.text),
  });
}
bundles.push([
  "`Egg` and `hatchEggs` only",
  await bundle(["Egg", "hatchEggs"]),
]);

console.log(`${tableOfFiles(whole)}\n\n${tableOfBundles(bundles)}\n`);
for (const { claim, holds } of checks) {
  console.log(`${holds ? "ok" : "FAILED"}: ${claim}`);
}
const failed = checks.filter(({ holds }) => !holds).length;
console.log(`${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;

/** Prints the library's size, minified and gzipped, and fails above the limit. */
import { dirname } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { installBundler, libraryEntry } from "./install.mjs";
import { formatNumber, markdownTable } from "./markdown.mjs";

// A ceiling against growth. The aim is 9 KB; see docs/performance.md.
const LIMIT_BYTES = 15 * 1024;

installBundler();
const { build } = await import("esbuild");

async function measure(entry) {
  const root = dirname(libraryEntry);
  const { outputFiles: [{ contents }], metafile } = await build({
    stdin: { contents: entry, resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  const gzipped = gzipSync(contents, { level: 9 }).length;
  return { contents, metafile, gzipped };
}

const { contents, metafile, gzipped } = await measure(
  'export * from "./mod.ts"',
);

// Gzip works across files, so a file's part of it can only be estimated.
const row = (name, bytes) => [
  name,
  formatNumber(bytes, 0),
  formatNumber(bytes / contents.length * gzipped, 0),
];
const rows = Object.entries(Object.values(metafile.outputs)[0].inputs)
  .map(([file, { bytesInOutput }]) => [file, bytesInOutput])
  .filter(([, bytes]) => bytes > 0)
  .sort(([, a], [, b]) => b - a)
  .map(([file, bytes]) => row(file, bytes));
console.log(markdownTable(
  ["File", "Minified bytes", "Gzipped, pro rata"],
  [...rows, row("All", contents.length)],
));

console.log();
for (
  const [names, file] of [
    ["Egg, hatchEggs", "mod.ts"],
    ["readSignature", "src/signature/signature.ts"],
  ]
) {
  const part = await measure(`export { ${names} } from "./${file}"`);
  console.log(`Only ${names}: ${part.gzipped} bytes`);
}

const fits = gzipped <= LIMIT_BYTES;
console.log(
  `\n${gzipped} bytes minified and gzipped: ${
    fits ? "within" : `${gzipped - LIMIT_BYTES} over`
  } the limit of ${LIMIT_BYTES}.`,
);
process.exitCode = fits ? 0 : 1;

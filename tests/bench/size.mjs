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
const { outputFiles: [{ contents }], metafile } = await build({
  entryPoints: [libraryEntry],
  absWorkingDir: dirname(libraryEntry),
  bundle: true,
  minify: true,
  format: "esm",
  metafile: true,
  write: false,
});
const gzipped = gzipSync(contents, { level: 9 }).length;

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

const fits = gzipped <= LIMIT_BYTES;
console.log(
  `\n${gzipped} bytes minified and gzipped: ${
    fits ? "within" : `${gzipped - LIMIT_BYTES} over`
  } the limit of ${LIMIT_BYTES}.`,
);
process.exitCode = fits ? 0 : 1;

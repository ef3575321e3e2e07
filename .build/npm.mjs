// Compiles mod.ts to dist/ for npm. JSR and Deno take the source as it is.
import { rmSync } from "node:fs";
import process from "node:process";
import ts from "typescript";

/** @type {ts.CompilerOptions} */
const options = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: [],
  declaration: true,
  rewriteRelativeImportExtensions: true,
  noEmitOnError: true,
  rootDir: ".",
  outDir: "dist",
};

// Spares users a change to their `lib`. JSR allows no such line in the source.
const DISPOSABLE_LIB = '/// <reference lib="esnext.disposable" />\n';

/** @type {(path: string, text: string) => void} */
function write(path, text) {
  const isEntryTypes = path.endsWith("dist/mod.d.ts");
  ts.sys.writeFile(path, isEntryTypes ? DISPOSABLE_LIB + text : text);
}

rmSync(options.outDir, { recursive: true, force: true });
const { diagnostics } = ts.createProgram(["mod.ts"], options)
  .emit(undefined, write);
process.stderr.write(
  ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)),
);
process.exitCode = diagnostics.length ? 1 : 0;

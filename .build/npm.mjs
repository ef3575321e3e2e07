// Compiles mod.ts to dist/ for npm. JSR and Deno take the source as it is.
import { rmSync } from "node:fs";
import process from "node:process";
import ts from "typescript";

/** @type {ts.CompilerOptions} */
const SHARED_OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: [],
  skipLibCheck: true,
  rewriteRelativeImportExtensions: true,
  noEmitOnError: true,
  rootDir: ".",
};

// Spares users a change to their `lib`. JSR allows no such line in the source.
const DISPOSABLE_LIB = '/// <reference lib="esnext.disposable" />\n';

/** @type {(options: ts.CompilerOptions) => void} */
function compile(options) {
  const program = ts.createProgram(["mod.ts"], {
    ...SHARED_OPTIONS,
    ...options,
  });
  const { diagnostics } = program.emit();
  if (!diagnostics.length) return;
  const host = ts.createCompilerHost(options);
  process.stderr.write(ts.formatDiagnostics(diagnostics, host));
  process.exit(1);
}

rmSync("dist", { recursive: true, force: true });

// CommonJS is for loaders that cannot `require` a module, such as Jest's.
compile({
  module: ts.ModuleKind.CommonJS,
  declaration: true,
  outDir: "dist/cjs",
});
ts.sys.writeFile(
  "dist/cjs/package.json",
  '{ "type": "commonjs", "sideEffects": false }\n',
);
ts.sys.writeFile(
  "dist/cjs/mod.d.ts",
  DISPOSABLE_LIB + ts.sys.readFile("dist/cjs/mod.d.ts"),
);

// The source has just been checked.
compile({ module: ts.ModuleKind.NodeNext, noCheck: true, outDir: "dist" });
// With two sets of declarations, one format's `Nest` would not be the other's.
ts.sys.writeFile("dist/mod.d.ts", 'export * from "./cjs/mod.js";\n');

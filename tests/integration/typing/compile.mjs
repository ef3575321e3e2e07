// Gives files to the real compilers, with Egg's source as "@egg/egg".
import { join } from "node:path";
import { makeFolder, ROOT, run, write } from "../harness/shell.mjs";
import { toolPath } from "../harness/tools.mjs";

export const HERE = import.meta.dirname;

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  target: "es2022",
  lib: ["esnext", "dom"],
  module: "nodenext",
  types: [],
  typeRoots: [toolPath("@types")],
  paths: {
    "@egg/egg": [join(ROOT, "mod.ts")],
    "@std/testing/*": [join(ROOT, "tests/support/*.ts")],
  },
};

/** Rejects with the compiler's errors, if it finds any. */
export function compile(compiler, files, options = {}) {
  const project = makeFolder("typing");
  write(join(project, "tsconfig.json"), {
    files,
    compilerOptions: { ...OPTIONS, ...options },
  });
  const tsc = toolPath(`${compiler}/bin/tsc`);
  return run(tsc, ["-p", project], ROOT);
}

/** What an editor shows for these files. TypeScript 5 has the API for it. */
export async function openEditor(files) {
  const { default: ts } = await import("typescript");
  const { options } = ts.convertCompilerOptionsFromJson(OPTIONS, HERE);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => files,
    getScriptVersion: () => "1",
    getScriptSnapshot: (file) =>
      ts.ScriptSnapshot.fromString(ts.sys.readFile(file)),
  });
  return {
    hover(file, position) {
      const { displayParts } = service.getQuickInfoAtPosition(file, position);
      return ts.displayPartsToString(displayParts).replace(/\s+/g, " ");
    },
    errors(file) {
      return service.getSemanticDiagnostics(file).map((error) => ({
        line: error.file.getLineAndCharacterOfPosition(error.start).line,
        text: ts.flattenDiagnosticMessageText(error.messageText, "\n"),
      }));
    },
  };
}

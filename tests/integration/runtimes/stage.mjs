// Lays out what a runtime or compiler is given, in a project that has Egg.
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { createProject } from "../harness/pack.mjs";
import { ROOT, write } from "../harness/shell.mjs";
import { listSuiteFiles } from "../harness/suite_files.mjs";

const HERE = import.meta.dirname;
const TESTS = join(ROOT, "tests");
/** A relative import, and its path without the extension. */
const SPECIFIER = /(?<=(?:from|import) ")(\.[^"]+)\.[jt]s(?=")/g;
const read = (path) => fs.readFileSync(path, "utf8");

/**
 * A project that has installed a tarball twice, under two names, and a
 * CommonJS library that requires the first.
 */
export async function createHost(tarball) {
  const project = await createProject({
    "@egg/egg": tarball,
    "second-copy": tarball,
  });
  fs.cpSync(
    join(HERE, "commonjs_library"),
    join(project, "node_modules/commonjs-library"),
    { recursive: true },
  );
  return project;
}

/** Copies a module. Its `@std` imports go to the stand-ins in `support`. */
function copy(from, to, support) {
  const prefix = relative(dirname(to), support);
  write(
    to,
    read(from).replace(/"@std\/(?:testing\/)?(\w+)"/g, `"./${prefix}/$1.ts"`)
      .replace(/\r?\n/g, "\r\n"),
  );
}

/** Writes a module whose `report` runs these modules of the cases beside it. */
export function writeReport(path, modules) {
  write(
    path,
    [
      'import { observe } from "./observe.ts";',
      ...modules.map((file, i) =>
        `import { cases as m${i} } from "./${file}";`
      ),
      "export const report = () => observe({",
      ...modules.map((file, i) => `"${file}": m${i},`),
      "});",
    ].join("\n"),
  );
}

/**
 * Makes a folder with the cases in src/. There, report.js exports a function
 * that runs the given modules, and main.js prints what it returns.
 */
export function stageCases(project, modules) {
  const folder = fs.mkdtempSync(join(project, "cases-"));
  const src = join(folder, "src");
  const support = join(src, "support");
  copy(join(TESTS, "support/mock.ts"), join(support, "mock.ts"), support);
  for (const file of fs.readdirSync(join(HERE, "cases"))) {
    copy(join(HERE, "cases", file), join(src, file), support);
  }
  writeReport(join(src, "report.js"), modules);
  write(
    join(src, "main.js"),
    'import { report } from "./report.js"; report().then(console.log);',
  );
  return folder;
}

/** Makes a folder whose src/main.js runs the tests of behaviour and stages. */
export function stageBehaviourTests(project) {
  const folder = fs.mkdtempSync(join(project, "behaviour-"));
  const src = join(folder, "src");
  const support = join(src, "tests/support");
  // The tests of stages import them by their paths.
  fs.cpSync(join(ROOT, "src"), join(src, "src"), { recursive: true });
  const files = listSuiteFiles();
  // Here the package and src/ are two copies, which refuse each other's eggs.
  const usesBoth = (code) =>
    code.includes('"@egg/egg"') && code.includes("../src/");
  const tests = files.filter((file) =>
    file.endsWith("_test.ts") && !usesBoth(read(join(ROOT, file)))
  );
  for (const file of files) copy(join(ROOT, file), join(src, file), support);
  copy(join(HERE, "bdd.ts"), join(support, "bdd.ts"), support);
  write(
    join(src, "main.js"),
    [
      ...tests.map((file) => `import "./${file}";`),
      'import { runTests } from "./tests/support/bdd.ts";',
      "console.log(JSON.stringify(await runTests()));",
    ].join("\n"),
  );
  return folder;
}

/** Makes the staged cases import each other as CommonJS projects do. */
export function dropExtensions(folder) {
  const src = join(folder, "src");
  for (const file of fs.readdirSync(src).filter((f) => /\.[jt]s$/.test(f))) {
    write(join(src, file), read(join(src, file)).replace(SPECIFIER, "$1"));
  }
}

/** Compiles each module that src/main.js needs into the same place in out/. */
export async function compileEach(folder, compile) {
  const files = new Set(["main.js"]);
  for (const file of files) {
    const source = read(join(folder, "src", file));
    for (const [path] of source.matchAll(SPECIFIER)) {
      files.add(join(dirname(file), path));
    }
    write(
      join(folder, "out", file.replace(/\.ts$/, ".js")),
      await compile(source.replace(SPECIFIER, "$1.js")),
    );
  }
}

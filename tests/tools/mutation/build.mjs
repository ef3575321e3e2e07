// Runs in Stryker's sandbox. Turns the instrumented library and each test module
// into a function, so that a fresh copy of either costs one call.
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";

const IMPORT = /^import (?:(?:\* as )?(\w+)|(\{.*\})) from "(.+)";$/gm;
const EXPORT = /^export (?=(?:async )?(?:function\*?|const|class) (\w+))/gm;
const SWITCH = /stryMutAct_9fa48\d*\("(\d+)"\)/g;
const COUNTER = /stryCov_9fa48\d*\(\s*("[\d",\s]+)\)/g;

const modules = new Set(fs.globSync("tests/**/*_test.ts").sort());
const entries = new Set(["mod.ts"]);

function resolve(specifier, importer) {
  if (specifier.startsWith("node:")) return specifier;
  if (specifier === "@egg/egg") return "mod.ts";
  if (specifier === "@std/testing/bdd") return specifier;
  const standIn = specifier.match(/^@std\/(?:testing\/)?(\w+)$/)?.[1];
  const path = standIn
    ? `tests/support/${standIn}.ts`
    : join(dirname(importer), specifier);
  (path.startsWith("tests/") ? modules : entries).add(path);
  return path;
}

/** Egg reads this code, so no name in it may change. tsc changes none. */
function compileModule(path) {
  const options = { target: "es2022", module: "es2022" };
  const exported = [];
  const body = ts.transpile(fs.readFileSync(path, "utf8"), options)
    .replace(IMPORT, (_, namespace, names, specifier) => {
      const binding = namespace ?? names.replaceAll(" as ", ": ");
      return `const ${binding} = await $load("${resolve(specifier, path)}");`;
    })
    .replace(/^export \{\};$/m, "")
    .replace(EXPORT, (_, name) => (exported.push(name), ""));
  return `export default async ($load) => {${body}\nreturn { ${exported} }; };`;
}

function bundleLibrary() {
  const contents = [...entries]
    .map((path) => `export * as "${path}" from "./${path}";`).join("\n");
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    globalName: "library",
    write: false,
  });
  // Stryker's own switches are calls, which slow the library many times over.
  return outputFiles[0].text.replace(SWITCH, "($mutant === $1)");
}

function writeLibrary(name, code) {
  fs.writeFileSync(
    `built/${name}.mjs`,
    `export default ($mutant, $meter) => {${code}\nreturn library; };`,
  );
}

for (const path of modules) {
  fs.mkdirSync(join("built", dirname(path)), { recursive: true });
  fs.writeFileSync(`built/${path}.mjs`, compileModule(path));
}
fs.writeFileSync("built/modules.json", JSON.stringify([...modules]));

const mutantsByFile = fs.globSync("src/**/*.ts").map((file) => {
  const switches = fs.readFileSync(file, "utf8").matchAll(SWITCH);
  return [file, [...switches].map(([, id]) => Number(id))];
});
fs.writeFileSync("built/mutants.json", JSON.stringify(mutantsByFile));

const library = bundleLibrary();
writeLibrary(
  "covered",
  library.replace(
    COUNTER,
    (_, ids) => `$meter.cover(${ids.replaceAll('"', "")})`,
  ),
);
writeLibrary("metered", library.replace(COUNTER, "$meter.step()"));

// The rows that are compilers and bundlers.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { write } from "../harness/shell.mjs";
import {
  ES5_MODULES,
  LEGACY_MODULES,
  UNDECORATED_MODULES,
} from "./columns.mjs";
import { row } from "./row.mjs";
import { compileEach } from "./stage.mjs";
import { esbuild, node, tool, versionOf } from "../harness/tools.mjs";

function markCommonJs(folder) {
  write(join(folder, "package.json"), { type: "commonjs" });
}

function esbuildRow(flags) {
  const name = `esbuild ${versionOf("esbuild")}`;
  return row(name, flags && `\`${flags}\``, async (folder) => {
    if (flags.includes("cjs")) markCommonJs(folder);
    await esbuild(flags, folder);
    return node(20, "out.js", folder);
  });
}

async function runTerser(folder) {
  await esbuild("", folder);
  await tool(
    ".bin/terser out.js --module --compress --mangle -o min.js",
    folder,
  );
  return node(20, "min.js", folder);
}

async function runBunBuild(folder) {
  await tool(
    ".bin/bun build src/main.js --minify --target=bun --outfile=out.js",
    folder,
  );
  return tool(".bin/bun out.js", folder);
}

function swcRow(
  note,
  { target = "es2022", type = "es6", minify = false, isOnBun },
) {
  const options = {
    swcrc: false,
    minify,
    module: { type },
    jsc: {
      target,
      parser: { syntax: "typescript", decorators: true },
      transform: { decoratorVersion: "2023-11" },
      minify: { compress: minify, mangle: minify },
    },
  };
  return row(`swc ${versionOf("@swc/core")}`, note, async (folder) => {
    const { transform } = await import("@swc/core");
    if (type === "commonjs") markCommonJs(folder);
    await compileEach(
      folder,
      async (code) => (await transform(code, options)).code,
    );
    return isOnBun
      ? tool(".bin/bun out/main.js", folder)
      : node(20, "out/main.js", folder);
  });
}

function tscRow(major, note, options, modules) {
  const compiler = major === 7 ? "typescript7" : "typescript";
  const name = `tsc ${versionOf(compiler)}`;
  return row(name, note, async (folder) => {
    if (options.module === "commonjs") markCommonJs(folder);
    write(join(folder, "tsconfig.json"), {
      files: ["src/main.js"],
      compilerOptions: {
        strict: true,
        target: "es2022",
        module: "nodenext",
        lib: ["esnext", "dom"],
        types: [],
        skipLibCheck: true,
        allowJs: true,
        rewriteRelativeImportExtensions: true,
        rootDir: "src",
        outDir: "out",
        ...options,
      },
    });
    await tool(`${compiler}/bin/tsc -p .`, folder);
    return node(20, "out/main.js", folder);
  }, modules);
}

function tsxRow(note, type) {
  return row(`tsx ${versionOf("tsx")}`, note, (folder) => {
    write(join(folder, "package.json"), { type });
    return tool(".bin/tsx src/main.js", folder);
  });
}

/** Vite leaves standard decorators as they are, and Node cannot parse them. */
function viteRow(note, build) {
  return row(`Vite ${versionOf("vite")}`, note, async (folder) => {
    const rolldownOptions = {
      input: "src/main.js",
      output: { entryFileNames: "main.js" },
    };
    write(
      join(folder, "vite.config.js"),
      `export default ${
        JSON.stringify({ build: { ...build, rolldownOptions } })
      };`,
    );
    await tool(".bin/vite build", folder);
    return node(20, "dist/main.js", folder);
  }, UNDECORATED_MODULES);
}

/** Runs the cases as Stryker first does: with every mutant in, and none on. */
async function runStryker(folder) {
  const { Instrumenter } = await import("@stryker-mutator/instrumenter");
  const logger = { debug() {}, info() {}, isDebugEnabled: () => false };
  const sources = ["routes.ts", "strict.ts"].map((file) => {
    const name = join(folder, "src", file);
    return { name, content: readFileSync(name, "utf8"), mutate: true };
  });
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { files } = await new Instrumenter(logger).instrument(sources, options);
  assert.match(files[0].content, /sort = stryMutAct_\w+\(.*"name"/);
  for (const { name, content } of files) write(name, content);
  return node(24, "src/main.js", folder);
}

function minifiedBundle(row) {
  return { ...row, isMinifiedBundle: true, resolvesRequire: true };
}

function resolver(row) {
  return { ...row, resolvesRequire: true };
}

export const COMPILERS = [
  row(
    "Node 24's type stripping",
    "",
    (folder) => node(24, "src/main.js", folder),
    UNDECORATED_MODULES,
  ),
  // tsx compiles a module again when it is required, which makes a second copy.
  tsxRow("modules", "module"),
  resolver(tsxRow("CommonJS", "commonjs")),
  minifiedBundle(viteRow("for browsers", {})),
  resolver(viteRow("for servers", { ssr: true })),
  resolver(esbuildRow("")),
  minifiedBundle(esbuildRow("--minify")),
  esbuildRow("--keep-names"),
  esbuildRow("--minify --keep-names"),
  esbuildRow("--minify-identifiers"),
  esbuildRow("--minify-whitespace"),
  esbuildRow("--format=cjs --packages=external"),
  minifiedBundle(
    row(`terser ${versionOf("terser")}`, "after esbuild", runTerser),
  ),
  minifiedBundle(
    row(`Bun ${versionOf("bun")}`, "`bun build --minify`", runBunBuild),
  ),
  row(
    `Stryker ${versionOf("@stryker-mutator/instrumenter")}`,
    "",
    runStryker,
    UNDECORATED_MODULES,
  ),
  swcRow("", {}),
  swcRow("minified", { minify: true }),
  swcRow("CommonJS", { type: "commonjs" }),
  tscRow(5, "", {}),
  tscRow(7, "", {}),
  tscRow(
    7,
    "`experimentalDecorators`",
    { experimentalDecorators: true },
    LEGACY_MODULES,
  ),
  tscRow(7, "CommonJS", { module: "commonjs" }),
  esbuildRow("--target=es2018"),
  swcRow("ES2018", { target: "es2018" }),
  tscRow(7, "ES2018", { target: "es2018" }),
  esbuildRow("--target=es2017"),
  swcRow("ES2017", { target: "es2017" }),
  tscRow(7, "ES2017", { target: "es2017" }),
  esbuildRow("--target=es2015"),
  swcRow("ES2015", { target: "es2015" }),
  tscRow(7, "ES2015", { target: "es2015" }),
  esbuildRow("--minify --target=es2017"),
  esbuildRow("--minify --target=es2015"),
  swcRow("minified ES2017", { target: "es2017", minify: true }),
  swcRow("minified ES2015", { target: "es2015", minify: true }),
  { ...swcRow("ES5", { target: "es5" }), modules: ES5_MODULES },
  {
    ...swcRow("minified ES5", { target: "es5", minify: true }),
    modules: ES5_MODULES,
  },
  tscRow(5, "ES5", { target: "es5", downlevelIteration: true }, ES5_MODULES),
  // In these, neither Egg's own source nor white space shows the minifying.
  esbuildRow("--minify-identifiers --packages=external"),
  swcRow("minified, on Bun", { minify: true, isOnBun: true }),
  swcRow("minified CommonJS, on Bun", {
    type: "commonjs",
    minify: true,
    isOnBun: true,
  }),
];

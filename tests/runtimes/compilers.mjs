// The rows of the table that are compilers. `run` gives what main.js prints.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { write } from "../package/shell.mjs";
import { without } from "./columns.mjs";
import { compileEach } from "./stage.mjs";
import { esbuild, node, tool, toolPath, versionOf } from "./tools.mjs";

/** `experimentalDecorators` reaches neither fields' values nor `#names`. */
const LEGACY_MODULES = without("fields.ts", "private_methods.ts");

function row(name, note, run, modules) {
  return { name: note ? `${name}, ${note}` : name, run, modules };
}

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
  const name = `tsc ${versionOf(`typescript${major}`)}`;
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
    await tool(`typescript${major}/bin/tsc -p .`, folder);
    return node(20, "out/main.js", folder);
  }, modules);
}

function vitestRow(note, provider) {
  return row(`Vitest ${versionOf("vitest")}`, note, async (folder) => {
    mkdirSync(join(folder, "node_modules"));
    for (const name of ["vitest", "@vitest", "jest-mock"]) {
      symlinkSync(toolPath(name), join(folder, "node_modules", name));
    }
    // Vite passes standard decorators on to Node, which cannot parse them.
    write(join(folder, "tsconfig.json"), {
      compilerOptions: { experimentalDecorators: true },
    });
    write(
      join(folder, "cases.test.js"),
      `import { writeFileSync } from "node:fs";
      import { test } from "vitest";
      import { report } from "./src/report.js";
      test("cases", async () => writeFileSync("report.json", await report()), 60_000);`,
    );
    await node(
      24,
      `node_modules/vitest/vitest.mjs run --coverage --coverage.provider=${provider} --coverage.reporter=json-summary`,
      folder,
    );
    const read = (file) => readFileSync(join(folder, file), "utf8");
    const coverage = JSON.parse(read("coverage/coverage-summary.json"));
    assert(coverage[join(folder, "src/defaults.ts")].lines.covered > 0);
    return read("report.json");
  }, [...LEGACY_MODULES, "vitest_spies.ts"]);
}

function minifiedBundle(row) {
  return { ...row, isMinifiedBundle: true };
}

export const COMPILERS = [
  row(
    "Node 24's type stripping",
    "",
    (folder) => node(24, "src/main.js", folder),
    without("methods.ts", "fields.ts", "private_methods.ts"),
  ),
  esbuildRow(""),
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
  vitestRow("Istanbul coverage", "istanbul"),
  vitestRow("V8 coverage", "v8"),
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
  // In these, neither Egg's own source nor white space shows the minifying.
  esbuildRow("--minify-identifiers --packages=external"),
  swcRow("minified, on Bun", { minify: true, isOnBun: true }),
  swcRow("minified CommonJS, on Bun", {
    type: "commonjs",
    minify: true,
    isOnBun: true,
  }),
];

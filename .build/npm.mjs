// Compiles mod.ts to dist/ for npm. JSR and Deno take the source as it is.
// Each format is one file, as Node spends more on finding and linking a hundred
// modules than on running them.
import { rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { rollup } from "rollup";
import ts from "typescript";

/** @type {ts.CompilerOptions} */
const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: [],
  skipLibCheck: true,
  rewriteRelativeImportExtensions: true,
  noEmitOnError: true,
  rootDir: ".",
  declaration: true,
  declarationDir: "dist/cjs",
};

// Spares users a change to their `lib`. JSR allows no such line in the source.
const DISPOSABLE_LIB = '/// <reference lib="esnext.disposable" />\n';

/** Writes the declarations, and gives each module's JavaScript by its path. */
function compile() {
  const modules = new Map();
  const program = ts.createProgram(["mod.ts"], OPTIONS);
  const { diagnostics } = program.emit(undefined, (path, text) => {
    if (path.endsWith(".d.ts")) ts.sys.writeFile(path, text);
    else modules.set(resolve(path), text);
  });
  if (!diagnostics.length) return modules;
  const host = ts.createCompilerHost(OPTIONS);
  process.stderr.write(ts.formatDiagnostics(diagnostics, host));
  process.exit(1);
}

/** Gives Rollup the compiled modules. */
function fromMemory(modules) {
  return {
    name: "from memory",
    resolveId: (path, importer) =>
      importer ? join(dirname(importer), path) : resolve(path),
    load: (path) => modules.get(path),
  };
}

/** The part of a top-level statement that a bundler takes for a side effect. */
function findDoubtful(statement) {
  if (statement.type === "ClassDeclaration") {
    return statement.body.body.some((key) => key.computed) ? [statement] : [];
  }
  return (statement.declarations ?? []).map(({ init }) => init)
    .filter((init) => init?.type === "CallExpression");
}

/**
 * `"sideEffects": false` lets a bundler drop whole files only. Within one, it
 * keeps an unused constant that a call makes, or a class with a computed key,
 * such as `Nest` with its dispose method, unless that is marked as pure.
 */
const markPure = {
  name: "mark pure",
  renderChunk(code) {
    for (const node of this.parse(code).body.flatMap(findDoubtful).reverse()) {
      const { id, start, end } = node;
      const value = `/* @__PURE__ */ (() => ${code.slice(start, end)})()`;
      const marked = id ? `const ${id.name} = ${value};` : value;
      code = code.slice(0, start) + marked + code.slice(end);
    }
    return code;
  },
};

/** Rollup numbers a name that two modules declare, which `Egg.name` would show. */
const keepPublicNames = {
  name: "keep public names",
  renderChunk: (code, { exports }) =>
    code.replace(
      /^function (\w+)(\$\d+)(\([^]*?^\})/gm,
      (all, name, number, rest) =>
        exports.includes(name)
          ? `const ${name}${number} = function ${name}${rest};`
          : all,
    ),
};

rmSync("dist", { recursive: true, force: true });

// Rollup only joins the modules: comments and syntax stay as they are.
const bundle = await rollup({
  input: "mod.js",
  treeshake: false,
  plugins: [fromMemory(compile()), keepPublicNames],
});
await bundle.write({ file: "dist/mod.js", plugins: [markPure] });
// CommonJS is for loaders that cannot `require` a module, such as Jest's.
await bundle.write({ file: "dist/cjs/mod.js", format: "cjs", esModule: true });

ts.sys.writeFile(
  "dist/cjs/package.json",
  '{ "type": "commonjs", "sideEffects": false }\n',
);
ts.sys.writeFile(
  "dist/cjs/mod.d.ts",
  DISPOSABLE_LIB + ts.sys.readFile("dist/cjs/mod.d.ts"),
);
// With two sets of declarations, one format's `Nest` would not be the other's.
ts.sys.writeFile("dist/mod.d.ts", 'export * from "./cjs/mod.js";\n');

/**
 * Gives each contender its own copy of the loop, the services and its library.
 * What an optimiser learns from one then cannot affect another.
 */
import { build } from "esbuild";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { benchDir, distDir } from "./install.mjs";

const contendersDir = join(benchDir, "contenders");

// Awilix and OpenTelemetry's API are CommonJS, and require built-in modules.
const REQUIRE = `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);`;

const BUNDLE = {
  bundle: true,
  format: "esm",
  platform: "node",
  mainFields: ["module", "main"],
  // Lowers decorators, which Node cannot parse, and leaves the rest as it is.
  supported: { decorators: false },
  logLevel: "silent",
};

const asyncServices = {
  name: "async services",
  setup({ onResolve }) {
    const path = join(contendersDir, "async_services.mjs");
    onResolve(
      { filter: /^\.\/services\.mjs$/ },
      ({ importer }) => importer === path ? undefined : { path },
    );
  },
};

/** Leaves the imports that match as imports, of the path that `rename` gives. */
const keepImports = (filter, rename) => ({
  name: "keep imports",
  setup({ onResolve }) {
    onResolve({ filter }, ({ kind, path }) => {
      if (kind === "entry-point") return undefined;
      return { path: rename(path), external: true };
    });
  },
});

/**
 * Builds a contender on the Egg in the directory `root`. Returns the path of a
 * module that exports `ledger`, and either `run(count)` or a Hono `app`.
 */
export function buildContender(workload, contender, root) {
  const slug = contender.label.toLowerCase().match(/[a-z0-9]+/g).join("_");
  const dir = join(distDir, workload.id, slug);
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir, { recursive: true });
  const builders = { bundle, commonjs, installed };
  const builder = builders[contender.build ?? "bundle"];
  return builder({
    entry: writeEntry(workload, contender),
    dir,
    root,
    workload,
  });
}

function writeEntry({ measure, loop }, contender) {
  const { module, name, source, isMade, within, teardown } = contender;
  const path = `"./${module}.mjs"`;
  const lines = ['export { ledger } from "./services.mjs";'];
  if (measure === "http") {
    return [...lines, `export { ${name} as app } from ${path};`].join("\n");
  }
  lines.push(
    source ?? `import { ${name} } from ${path};`,
    `import { ${loop} as loop } from "../loops.mjs";`,
    `const subject = ${isMade ? `${name}()` : name};`,
  );
  if (within) {
    lines.push(
      `import { ${within} as within } from ${path};`,
      "export const run = (count) => within(() => loop(subject, count));",
    );
  } else {
    lines.push("export const run = (count) => loop(subject, count);");
  }
  if (teardown) lines.push(`export { ${teardown} as teardown } from ${path};`);
  return lines.join("\n");
}

/** One file that holds everything. */
async function bundle({ entry, dir, root, workload }) {
  const outfile = join(dir, "main.mjs");
  await build({
    ...BUNDLE,
    stdin: { resolveDir: contendersDir, contents: entry },
    outfile,
    alias: { "@egg/egg": join(root, "mod.ts") },
    banner: { js: REQUIRE },
    plugins: workload.isAsync ? [asyncServices] : [],
    minify: workload.minify,
  });
  return outfile;
}

/** One file for the application, and its library in the files that it ships. */
async function installed({ entry, dir, root }) {
  // The npm package has Egg in one file.
  await build({
    ...BUNDLE,
    entryPoints: [join(root, "mod.ts")],
    outfile: join(dir, "egg/mod.mjs"),
  });
  const outfile = join(dir, "main.mjs");
  await build({
    ...BUNDLE,
    stdin: { resolveDir: contendersDir, contents: entry },
    outfile,
    packages: "external",
    plugins: [keepImports(/^@egg\/egg$/, () => "./egg/mod.mjs")],
  });
  return outfile;
}

/**
 * The application as TypeScript compiles it to CommonJS, file by file. It
 * requires Egg as an ES module, which is all that the package offers.
 */
async function commonjs({ entry, dir, root }) {
  const { default: ts } = await import("typescript");
  const compilerOptions = { module: "commonjs", target: "es2022" };
  const outputOf = (file) => `./${basename(file, ".mjs")}.cjs`;
  const seen = new Set();

  function emit(file, source) {
    const linked = source.replace(/from "(.+)"/g, (_, specifier) => {
      if (specifier === "@egg/egg") return 'from "./egg.mjs"';
      const imported = join(dirname(file), specifier);
      if (!seen.has(imported)) {
        seen.add(imported);
        emit(imported, readFileSync(imported, "utf8"));
      }
      return `from "${outputOf(imported)}"`;
    });
    const { outputText } = ts.transpileModule(linked, { compilerOptions });
    writeFileSync(join(dir, outputOf(file)), outputText);
  }

  emit(join(contendersDir, "main.mjs"), entry);
  await build({
    ...BUNDLE,
    entryPoints: [join(root, "mod.ts")],
    outfile: join(dir, "egg.mjs"),
  });
  return join(dir, "main.cjs");
}

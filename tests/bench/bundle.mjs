/**
 * Gives each contender a file with its own copy of the loop, the services and
 * its library. What an optimiser learns from one then cannot affect another.
 */
import { build } from "esbuild";
import { join } from "node:path";
import { benchDir, libraryEntry } from "./install.mjs";

// Awilix has CommonJS dependencies, which require built-in modules.
const REQUIRE = `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);`;

const asyncServices = {
  name: "async services",
  setup({ onResolve }) {
    const path = join(benchDir, "contenders", "async_services.mjs");
    onResolve(
      { filter: /^\.\/services\.mjs$/ },
      ({ importer }) => importer === path ? undefined : { path },
    );
  },
};

/** Returns the path of a module that exports `run(count)` and `ledger`. */
export async function bundle(workload, { module, name, teardown }) {
  const outfile = join(benchDir, "dist", workload.id, `${module}.${name}.mjs`);
  const path = `./${module}.mjs`;
  await build({
    stdin: {
      resolveDir: join(benchDir, "contenders"),
      contents: `
        ${workload.source ?? `import { ${name} } from "${path}";`}
        import { ${workload.loop} as loop } from "../loops.mjs";
        export { ledger } from "./services.mjs";
        export const run = (count) => loop(${name}, count);
        ${teardown ? `export { ${teardown} as teardown } from "${path}";` : ""}
      `,
    },
    outfile,
    alias: { "@egg/egg": libraryEntry },
    banner: { js: REQUIRE },
    plugins: workload.isAsync ? [asyncServices] : [],
    bundle: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    minify: workload.minify,
    // Lowers decorators, which Node cannot parse, and leaves the rest as it is.
    supported: { decorators: false },
  });
  return outfile;
}

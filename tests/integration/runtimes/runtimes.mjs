// The rows that are runtimes. `run` gives what main.js prints.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { packForJsr } from "../harness/pack.mjs";
import { ROOT, run, write } from "../harness/shell.mjs";
import { BYTECODE } from "./bytecode.mjs";
import { runInChromium } from "./chromium.mjs";
import { without } from "./columns.mjs";
import { compileEach } from "./stage.mjs";
import { node, tool, versionOf } from "../harness/tools.mjs";
import { runInWorkerd } from "./workerd.mjs";

function runInDeno(folder) {
  // Deno takes the TypeScript source, as it would from JSR.
  write(join(folder, "deno.json"), {
    imports: {
      "@egg/egg": pathToFileURL(join(ROOT, "mod.ts")),
      "second-copy": "../node_modules/second-copy/dist/mod.js",
    },
  });
  return run("deno", ["run", "--no-prompt", "src/main.js"], folder);
}

/** Node lacks decorators, and `using` before 24. tsc renames no variable. */
const runInNode = (major) => async (folder) => {
  const { default: ts } = await import("typescript");
  const options = { target: "es2022", module: "es2022" };
  await compileEach(folder, (code) => ts.transpile(code, options));
  return node(major, "out/main.js", folder);
};

export const RUNTIMES = [
  {
    name: "Deno",
    run: runInDeno,
    runsBehaviourTests: true,
    // Deno 2.9.6 turns a decorated `#method(x)` into a syntax error.
    modules: without("private_methods.ts"),
  },
  {
    name: `Bun ${versionOf("bun")}`,
    run: (folder) => tool(".bin/bun run --no-install src/main.js", folder),
    runsBehaviourTests: true,
    resolvesRequire: true,
  },
  ...[20, 22, 24].map((major) => ({
    name: `Node ${major}`,
    run: runInNode(major),
    runsBehaviourTests: true,
    resolvesRequire: true,
  })),
  {
    name: "Node 20, from `deno pack`",
    run: runInNode(20),
    runsBehaviourTests: true,
    pack: packForJsr,
  },
  { name: "Chromium, without `eval`", run: runInChromium },
  { name: "workerd", run: runInWorkerd, isolatesRequests: true },
  ...BYTECODE,
];

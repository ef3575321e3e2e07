// Installs Egg in each way that users can, outside the checkout, and uses it.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBuild } from "./build.mjs";
import { followLinks } from "./links.mjs";
import {
  createProject,
  packForJsr,
  packForNpm,
  snapshot,
} from "../harness/pack.mjs";
import { ROOT, run, write } from "../harness/shell.mjs";
import { check, inPairs, runSuite } from "../harness/tally.mjs";
import { nodePath, toolPath } from "../harness/tools.mjs";

const HERE = import.meta.dirname;
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

const PRINT_REQUIRED =
  'console.log(...Object.keys(require("@egg/egg")).sort())';

const STRICT = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  skipLibCheck: false,
  target: "es2022",
  lib: ["es2022"],
  types: [],
  module: "nodenext",
  outDir: "out",
};

function compile(project, compiler, file, options) {
  write(join(project, "tsconfig.json"), {
    files: [file],
    compilerOptions: { ...STRICT, ...options },
  });
  return run(toolPath(`${compiler}/bin/tsc`), ["-p", "."], project);
}

async function node20(project, type, program, ...flags) {
  const args = [...flags, `--input-type=${type}`, "-e", program];
  return (await run(nodePath(20), args, project)).trim();
}

/** The names of the values that mod.ts exports, in order. */
async function exportedNames() {
  const program = 'console.log(...Object.keys(await import("./mod.ts")))';
  return (await run("deno", ["eval", program], ROOT)).trim();
}

async function checkInstall(name, source, options = {}) {
  const project = await createProject({ "@egg/egg": source });
  cpSync(join(HERE, "consumer"), project, { recursive: true });

  await check(`${name}: brings no other package`, () => {
    const { packages } = readJson(project, "package-lock.json");
    assert.deepEqual(Object.keys(packages), ["", "node_modules/@egg/egg"]);
  });
  for (const compiler of ["typescript", "typescript7"]) {
    await check(
      `${name}: ${compiler} checks a strict project`,
      () => compile(project, compiler, "app.ts", options),
    );
    await check(
      `${name}: ${compiler} resolves it as a bundler does`,
      () =>
        compile(project, compiler, "app.ts", {
          ...options,
          module: "preserve",
          noEmit: true,
        }),
    );
    await check(
      `${name}: ${compiler} declares a library's exports`,
      () =>
        compile(project, compiler, "library.ts", {
          ...options,
          declaration: true,
        }),
    );
  }
  await check(`${name}: the project runs on Node 20`, async () => {
    const program = 'import log from "./out/app.js"; console.log(...log)';
    assert.equal(
      await node20(project, "module", program),
      "closed eu us closed 8080 81 missing",
    );
  });
  await check(`${name}: require() finds every value`, async () => {
    const names = await node20(project, "commonjs", PRINT_REQUIRED);
    assert.equal(names, await exportedNames());
  });
  return project;
}

async function checkFormats(project) {
  for (const compiler of ["typescript", "typescript7"]) {
    await check(
      `${compiler} gives import and require the same types`,
      () => compile(project, compiler, "mixed.ts", { declaration: true }),
    );
  }
  const program = 'import text from "./out/mixed.js"; console.log(text)';
  await check("import and require share one copy on Node 20", async () => {
    assert.equal(await node20(project, "module", program), "HOST:80 host:80");
  });
  await check("import and require share one copy on Deno", async () => {
    const text = await run("deno", ["eval", program], project);
    assert.equal(text.trim(), "HOST:80 host:80");
  });

  // Node behaved like this before 20.19.
  const flag = "--no-experimental-require-module";
  await check("a Node that cannot require modules gets CommonJS", async () => {
    const names = await node20(project, "commonjs", PRINT_REQUIRED, flag);
    assert.equal(names, await exportedNames());
  });
  await check(
    "such a Node's two copies refuse each other's eggs",
    () =>
      assert.rejects(
        node20(project, "module", program, flag),
        /EggHatchingError[^]*\bcop(?:y|ies)\b/,
      ),
  );
}

async function checkNpmInstall(name, source) {
  const project = await checkInstall(name, source);
  const installed = join(project, "node_modules/@egg/egg");
  await check(`${name}: holds only the build and its papers`, () => {
    assert.deepEqual(
      readdirSync(installed).sort(),
      ["LICENSE", "README.md", "dist", "docs", "examples", "package.json"],
    );
  });
  await check(`${name}: the README's links lead somewhere`, () => {
    const { pages, dead } = followLinks(installed);
    assert.deepEqual(dead, []);
    assert(pages.has("docs/compatibility.md"));
  });
  return project;
}

async function checkNpmPack() {
  const tarball = await packForNpm();
  await check(
    "publint",
    () => run(toolPath(".bin/publint"), ["--strict", tarball]),
  );
  await check("attw", () => run(toolPath(".bin/attw"), [tarball]));
  const project = await checkNpmInstall("npm pack", tarball);
  await checkFormats(project);
  await checkBuild(project);
}

async function checkGit() {
  await checkNpmInstall("git", `git+${pathToFileURL(await snapshot())}`);
}

/** JSR allows no lib reference, so its users name the lib themselves. */
async function checkDenoPack() {
  await checkInstall("deno pack", await packForJsr(), {
    lib: [...STRICT.lib, "esnext.disposable"],
  });
}

await runSuite(async () => {
  await check("package.json agrees with deno.json", () => {
    const [npm, jsr] = ["package.json", "deno.json"].map((file) => {
      const { name, version, license } = readJson(ROOT, file);
      return { name, version, license };
    });
    assert.deepEqual(npm, jsr);
  });
  await check("only a build downloads anything, and only its two tools", () => {
    const fields = Object.keys(readJson(ROOT, "package.json"));
    assert.deepEqual(fields.filter((key) => /dependencies/i.test(key)), []);
    assert.deepEqual(
      Object.keys(readJson(ROOT, ".build/package-lock.json").packages),
      // fsevents is an optional part of Rollup, on macOS.
      [
        "",
        ...["fsevents", "rollup", "typescript"].map((name) =>
          `node_modules/${name}`
        ),
      ],
    );
  });

  await inPairs([checkNpmPack, checkGit, checkDenoPack], (job) => job());
});

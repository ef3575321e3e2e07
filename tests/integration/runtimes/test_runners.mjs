// The rows that are test runners, which compile and load modules their own way.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { write } from "../harness/shell.mjs";
import {
  ES5_MODULES,
  LEGACY_MODULES,
  UNDECORATED_MODULES,
  USUAL_MODULES,
} from "./columns.mjs";
import { row } from "./row.mjs";
import { dropExtensions } from "./stage.mjs";
import { linkTools, node, versionOf } from "../harness/tools.mjs";

const TEST = `
  import { writeFileSync } from "node:fs";
  import { report } from "./src/report.js";
  test("cases", async () => writeFileSync("report.json", await report()), 60000);
`;

const read = (...path) => readFileSync(join(...path), "utf8");

function vitestRow(note, provider) {
  return row(`Vitest ${versionOf("vitest")}`, note, async (folder) => {
    linkTools(folder, ["vitest", "@vitest", "jest-mock"]);
    // Vite passes standard decorators on to Node, which cannot parse them.
    write(join(folder, "tsconfig.json"), {
      compilerOptions: { experimentalDecorators: true },
    });
    write(
      join(folder, "cases.test.js"),
      `import { test } from "vitest";${TEST}`,
    );
    await node(
      24,
      `node_modules/vitest/vitest.mjs run --coverage --coverage.provider=${provider} --coverage.reporter=json-summary`,
      folder,
    );
    const coverage = JSON.parse(read(folder, "coverage/coverage-summary.json"));
    assert(coverage[join(folder, "src/case.ts")].lines.covered > 0);
    return read(folder, "report.json");
  }, [...LEGACY_MODULES, "vitest_spies.ts"]);
}

/** `files` are the settings files, by name. */
function jestRow(note, files, modules) {
  return row(`Jest ${versionOf("jest")}`, note, async (folder) => {
    linkTools(folder, ["jest", "ts-jest", "@jest", "@babel", "@swc"]);
    dropExtensions(folder);
    write(join(folder, "package.json"), { type: "commonjs" });
    for (const name in files) write(join(folder, name), files[name]);
    write(join(folder, "cases.test.js"), TEST);
    await node(
      20,
      "node_modules/jest/bin/jest.js --no-watchman --cacheDirectory=.cache",
      folder,
    );
    return read(folder, "report.json");
  }, modules);
}

function babel(envOptions, plugins = []) {
  const presets = [
    ["@babel/preset-env", envOptions],
    "@babel/preset-typescript",
  ];
  return { "babel.config.json": { presets, plugins } };
}

function tsJest(options) {
  // Some cases are JavaScript, and some need more than a target's own `lib`.
  const compilerOptions = {
    allowJs: true,
    lib: ["esnext", "dom"],
    strict: true,
    ...options,
  };
  return {
    "jest.config.json": { preset: "ts-jest/presets/js-with-ts" },
    "tsconfig.json": { compilerOptions },
  };
}

const THIS_NODE = { targets: { node: "current" } };
const DECORATORS = ["@babel/plugin-proposal-decorators", {
  version: "2023-11",
}];

const SWC = {
  "jest.config.json": { transform: { "^.+\\.(t|j)sx?$": "@swc/jest" } },
};

export const TEST_RUNNERS = [
  { ...vitestRow("Istanbul coverage", "istanbul"), resolvesRequire: true },
  vitestRow("V8 coverage", "v8"),
  {
    ...jestRow(
      "Babel",
      babel(THIS_NODE),
      UNDECORATED_MODULES,
    ),
    resolvesRequire: true,
  },
  jestRow("Babel with decorators", babel(THIS_NODE, [DECORATORS])),
  jestRow("swc", SWC, UNDECORATED_MODULES),
  jestRow("ts-jest", tsJest({ target: "es2022" }), [
    ...USUAL_MODULES,
    "jest_imports.js",
    "jest_mocks.js",
    "jest_realm.js",
  ]),
  { ...jestRow("ts-jest with no target", tsJest({})), hasLowTarget: true },
  {
    ...jestRow("Babel with no target", babel({}), ES5_MODULES),
    hasLowTarget: true,
  },
];

// The rows that run bytecode, whose functions show no source.
import assert from "node:assert/strict";
import { join } from "node:path";
import process from "node:process";
import { write } from "../harness/shell.mjs";
import {
  esbuild,
  linkTools,
  node,
  SUITES,
  tool,
  versionOf,
} from "../harness/tools.mjs";

const HERMES_FOLDERS = {
  "linux x64": "linux64-bin",
  "darwin x64": "osx-bin",
  "darwin arm64": "osx-bin",
};
const HERMES_FOLDER = HERMES_FOLDERS[`${process.platform} ${process.arch}`];

/** Egg is built for ES2022, and this Hermes lacks `at`. */
const POLYFILL = `[Array, String].forEach(({ prototype }) => {
  Object.defineProperty(prototype, "at", {
    value(index) { return this[index < 0 ? this.length + index : index]; },
  });
});`;

/** Bundles the cases behind a line that prints a function's source. */
async function bundle(folder, print) {
  write(
    join(folder, "src/main.js"),
    `import { report } from "./report.js";
    ${print}(JSON.stringify(String(function find({ id }) { return id; })));
    report().then(${print});`,
  );
  await esbuild("--format=iife", folder);
}

function checkSource(output, pattern) {
  assert.match(JSON.parse(output.split("\n")[0]), pattern);
  return output;
}

/** This Hermes has generators but no classes, so apps go through Babel. */
async function runInHermes(folder) {
  await bundle(folder, "print");
  const { transformFileAsync } = await import("@babel/core");
  const { code } = await transformFileAsync(join(folder, "out.js"), {
    cwd: SUITES,
    presets: [["@babel/preset-env", { exclude: ["transform-regenerator"] }]],
  });
  write(join(folder, "app.js"), POLYFILL + code);
  const hermes = `hermes-engine-cli/${HERMES_FOLDER}/hermes -w`;
  await tool(`${hermes} -emit-binary -out app.hbc app.js`, folder);
  return checkSource(
    await tool(`${hermes} app.hbc`, folder),
    /^function find\(a0\) \{ \[bytecode\] \}$/,
  );
}

async function runInBytenode(folder) {
  await bundle(folder, "console.log");
  write(join(folder, "package.json"), { type: "commonjs" });
  linkTools(folder, ["bytenode"]);
  const bytenode = "node_modules/bytenode/lib/cli.js";
  await node(24, `${bytenode} --compile out.js`, folder);
  return checkSource(
    await node(24, `${bytenode} out.jsc`, folder),
    /^\u200b+$/,
  );
}

export const BYTECODE = [{
  name: `Hermes ${versionOf("hermes-engine-cli")}`,
  run: runInHermes,
  showsNoSource: true,
  skip: !HERMES_FOLDER && "npm has no Hermes for this machine",
}, {
  name: `bytenode ${versionOf("bytenode")}`,
  run: runInBytenode,
  showsNoSource: true,
}];

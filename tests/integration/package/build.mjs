// The npm build is one file for each format, yet a bundler takes only what is used.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, write } from "../harness/shell.mjs";
import { check } from "../harness/tally.mjs";
import { nodePath, tool } from "../harness/tools.mjs";

/** For each export, a member that only it has. A minifier keeps their names. */
const OPTIONAL = { Nest: /[;}]\s*share\(/, checkEggs: /\btoMermaid\b/ };
const USUAL = ["Egg", "hatchEggs"];

const BUNDLERS = {
  esbuild: ".bin/esbuild entry.js --bundle --minify --format=esm",
  Bun: ".bin/bun build entry.js --minify",
};

function bundle(project, bundler, names, from = "@egg/egg") {
  const entry = `export { ${names} } from ${JSON.stringify(from)};`;
  write(join(project, "entry.js"), entry);
  return tool(BUNDLERS[bundler], project);
}

async function checkShaking(project, bundler) {
  const usual = await bundle(project, bundler, USUAL);
  for (const [name, pattern] of Object.entries(OPTIONAL)) {
    await check(`${bundler} leaves ${name} out unless it is used`, async () => {
      const used = await bundle(project, bundler, [...USUAL, name]);
      assert(pattern.test(used), `${pattern} does not find ${name}`);
      assert(!pattern.test(usual), `${name} is in the bundle`);
    });
  }
  await check(`${bundler} shakes it as well as the source, to 1%`, async () => {
    const source = await bundle(project, bundler, USUAL, join(ROOT, "mod.ts"));
    assert(
      usual.length <= source.length * 1.01,
      `${usual.length} bytes, and ${source.length} from the source`,
    );
  });
}

export async function checkBuild(project) {
  const dist = join(project, "node_modules/@egg/egg/dist");
  const files = readdirSync(dist, { recursive: true })
    .filter((file) => /\.[cm]?js$/.test(file)).sort();
  await check("each format is one readable file", () => {
    assert.deepEqual(files, ["cjs/mod.js", "mod.js"]);
    for (const file of files) {
      const code = readFileSync(join(dist, file), "utf8");
      assert(code.includes("\n/**\n"), `${file} has lost its comments`);
      assert(code.split("\n").length > code.length / 80, `${file} is packed`);
    }
  });
  for (const file of files) {
    await check(`${file}: Egg and the classes keep their names`, async () => {
      const program = `const { Egg, EggHatchingError, Nest } =
        require(${JSON.stringify(join(dist, file))});
        console.log(Egg.name, EggHatchingError.name, Nest.name);`;
      const names = await run(nodePath(20), ["-e", program]);
      assert.equal(names.trim(), "Egg EggHatchingError Nest");
    });
  }
  for (const bundler in BUNDLERS) await checkShaking(project, bundler);
}

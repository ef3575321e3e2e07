// The examples that people copy first, run as a production build leaves them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";

const pathOf = (file: string) =>
  fileURLToPath(new URL(`../../${file}`, import.meta.url));

function examplesOf(page: string) {
  const text = readFileSync(pathOf(page), "utf8");
  return text.match(/(?<=^```ts\n)[^]*?(?=^```$)/gm) ?? [];
}

async function minify(example: string) {
  try {
    const { outputFiles } = await esbuild.build({
      stdin: { contents: example, loader: "ts", resolveDir: pathOf(".") },
      alias: {
        "@egg/egg": pathOf("mod.ts"),
        "@std/assert": pathOf("tests/support/assert.ts"),
      },
      bundle: true,
      minify: true,
      format: "esm",
      platform: "node",
      target: "es2022",
      write: false,
    });
    return outputFiles[0].text;
  } finally {
    await esbuild.stop();
  }
}

const run = (code: string) =>
  import(`data:text/javascript,${encodeURIComponent(code)}`);

Deno.test("the README's first example works when minified", async () => {
  const [example] = examplesOf("README.md");
  assert(example);
  const code = await minify(example);
  assert.match(example, /\bgetUser\b/);
  assert.doesNotMatch(code, /\bgetUser\b/);
  await run(code);
});

Deno.test("every step of the guide works when minified", async (t) => {
  const examples = examplesOf("docs/guide.md");
  assert(examples.length > 0);
  for (const [index, example] of examples.entries()) {
    await t.step(`example ${index + 1}`, async () => {
      await run(await minify(example));
    });
  }
});

Deno.test("an example that leans on a position's name fails here", async () => {
  const code = await minify(`
    import { Egg, hatchEggs } from "@egg/egg";
    const getGreeting = ({ name }) => "Hi, " + name;
    await hatchEggs((name, greeting = Egg(getGreeting)) => greeting)("Ada");
  `);
  await assert.rejects(run(code), { code: "missing" });
});

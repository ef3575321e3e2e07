// The docs' examples, type-checked, and run both as written and minified. Most
// leave out their set-up, so `deno test --doc` cannot run them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";

const pathOf = (file: string) =>
  fileURLToPath(new URL(`../../${file}`, import.meta.url));

const ALIASES = {
  "@egg/egg": pathOf("mod.ts"),
  "@std/assert": pathOf("tests/support/assert.ts"),
};

function examplesOf(page: string, end?: string): string[] {
  const text = readFileSync(pathOf(page), "utf8");
  const part = end ? text.slice(0, text.indexOf(end)) : text;
  return part.match(/(?<=^```ts(?: ignore)?\n)[^]*?(?=^```$)/gm) ?? [];
}

/** The first example is the set-up of each of the others. */
function afterSetUp([setUp, ...examples]: string[]): string[] {
  return examples.map((example) => setUp + example);
}

const reference = afterSetUp(examplesOf("docs/reference.md"));
const PROGRAMS = {
  readme: [`${examplesOf("README.md")[0]}
    import { assertEquals, assertRejects } from "@std/assert";
    const ask = (token: string) => greet(new Request("http://localhost/", { headers: { "x-token": token } }));
    assertEquals(await (await ask("s3cret")).text(), "Ada");
    await assertRejects(() => ask("a guess"), Error, "Unauthorized");`],
  // The typing suite compiles the set-ups for frameworks.
  guide: [examplesOf("docs/guide.md", "## Your framework").join("")],
  how_to: afterSetUp(examplesOf("docs/how_to.md")),
  reference: reference.slice(0, -1),
};
/** It goes by the names of positions, which a minifier changes. */
const LOOSE_EXAMPLE = reference.at(-1)!;

async function run(example: string, minify: boolean) {
  const { outputFiles: [{ text }] } = await esbuild.build({
    stdin: { contents: example, loader: "ts", resolveDir: import.meta.dirname },
    alias: ALIASES,
    bundle: true,
    minify,
    format: "esm",
    platform: "node",
    target: "es2022",
    write: false,
  }).finally(esbuild.stop);
  await import(`data:text/javascript,${encodeURIComponent(text)}`);
}

for (const [page, programs] of Object.entries(PROGRAMS)) {
  Deno.test(`the examples of ${page} run, plain and minified`, async (t) => {
    assert(programs.length > 0);
    for (const [index, program] of programs.entries()) {
      await t.step(`example ${index + 1}`, async () => {
        await run(program, false);
        await run(program, true);
      });
    }
  });
}

Deno.test("the loose example runs, but not when minified", async () => {
  await run(LOOSE_EXAMPLE, false);
  await assert.rejects(run(LOOSE_EXAMPLE, true), { code: "missing" });
});

Deno.test("the examples pass the type checker", async () => {
  const dir = await Deno.makeTempDir({ dir: import.meta.dirname });
  try {
    const programs = [...Object.values(PROGRAMS).flat(), LOOSE_EXAMPLE];
    for (const [index, program] of programs.entries()) {
      const linked = program.replace(
        /"(@egg\/egg|@std\/assert)"/g,
        (_, name: keyof typeof ALIASES) => JSON.stringify(ALIASES[name]),
      );
      await Deno.writeTextFile(`${dir}/example_${index}.ts`, linked);
    }
    const config = pathOf("tests/properties/deno.json");
    const check = new Deno.Command(Deno.execPath(), {
      args: ["check", "--config", config, dir],
    });
    const { success, stderr } = await check.output();
    assert(success, new TextDecoder().decode(stderr));
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
});

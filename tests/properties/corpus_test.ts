// The signature reader against acorn, on the functions of published packages.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { compare, samplesOf } from "./reader/compare.ts";
import { parse } from "./reader/tree.ts";

const MINIMUM = 100_000;

/** `deno.json` pins these packages, and Deno installs them before the test. */
const FILES = [
  "@babel/standalone/babel.js",
  "effect/dist/{esm,cjs}/**/*.js",
  "monaco-editor/esm/vs/{base,editor,platform}/**/*.js",
  "monaco-editor/min/vs/language/{css,html,json}/*.js",
  "monaco-editor/min/vs/base/worker/*.js",
  "pdfjs-dist/{build/pdf,build/pdf.worker,legacy/build/pdf}.mjs",
  "prettier/{index.mjs,plugins/*.mjs}",
  "svelte/{src/**/*.js,compiler/index.js}",
  "three/{src,examples/jsm}/**/*.js",
  "typescript/lib/typescript.js",
];

const cwd = join(import.meta.dirname!, "node_modules");

const FORMS: Record<string, (source: string) => string | Promise<string>> = {
  "as published": (source) => source,
  minified: async (source) =>
    (await esbuild.transform(source, { minify: true })).code,
};

for (const [form, transform] of Object.entries(FORMS)) {
  Deno.test(`the reader agrees with acorn on real functions, ${form}`, async () => {
    const counts = { same: 0, "computed key": 0, refused: 0, different: 0 };
    const distinct = new Set<string>();
    const faults: string[] = [];
    for (const file of globSync(FILES, { cwd })) {
      const tree = parse(
        await transform(readFileSync(join(cwd, file), "utf8")),
      );
      for (const sample of samplesOf(tree)) {
        distinct.add(createHash("md5").update(sample.source).digest("base64"));
        const verdict = compare(sample, tree);
        counts[verdict.kind]++;
        if (!("detail" in verdict)) continue;
        faults.push(
          `${file}: ${verdict.detail}\n${sample.source.slice(0, 300)}`,
        );
      }
    }
    await esbuild.stop();
    console.log({ ...counts, distinct: distinct.size });
    assert.equal(faults.length, 0, faults.slice(0, 20).join("\n\n"));
    assert(distinct.size >= MINIMUM, `only ${distinct.size} functions`);
  });
}

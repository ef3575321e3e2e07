// Checks Egg's types as users meet them: in their compiler, with their options
// and their libraries.
import assert from "node:assert/strict";
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { makeFolder, ROOT, run } from "../harness/shell.mjs";
import { check, runSuite } from "../harness/tally.mjs";
import { compile, HERE, openEditor } from "./compile.mjs";

const program = (name) => join(HERE, "programs", `${name}.ts`);
const MOD = join(ROOT, "mod.ts");
const LIBRARIES = [program("transactions"), program("frameworks")];
const TYPE_TESTS = readdirSync(join(ROOT, "tests/types"))
  .map((file) => join(ROOT, "tests/types", file));

/** Options that change what a type means. */
const DIALECTS = {
  "strict": {},
  "strict: false": { strict: false },
  "strictNullChecks alone": { strict: false, strictNullChecks: true },
  "no strictNullChecks": { strictNullChecks: false },
  "exact optional properties and checked indexes": {
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
  },
};

/** Options that only forbid things. JSR's users apply them to Egg's source. */
const RULES = {
  erasableSyntaxOnly: true,
  isolatedModules: true,
  noFallthroughCasesInSwitch: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
};

async function checkOptions() {
  const files = [...TYPE_TESTS, ...LIBRARIES];
  await check(
    "typescript5: the source and the type tests compile",
    () => compile("typescript", files, { types: ["node"] }),
  );
  for (const [name, options] of Object.entries(DIALECTS)) {
    await check(
      `typescript7, ${name}: the source and the type tests compile`,
      () => {
        // Without null checks, no type tells a predicate from a boolean.
        const hasNull = options.strictNullChecks ?? options.strict ?? true;
        const fitting = files.filter((file) =>
          hasNull || !file.endsWith("guards_test.ts")
        );
        return compile("typescript7", fitting, { ...options, types: ["node"] });
      },
    );
  }
  await check(
    "the source compiles under the options that forbid things",
    () => compile("typescript7", [MOD], RULES),
  );
  await check(
    "the source compiles with Node's types in place of the DOM's",
    () => compile("typescript7", [MOD], { lib: ["esnext"], types: ["node"] }),
  );
  await check(
    "experimentalDecorators take async methods only",
    () =>
      compile("typescript7", [program("legacy_decorators")], {
        experimentalDecorators: true,
      }),
  );
}

/** The files must be near the packages that they import. */
async function checkGuideSetUps() {
  const guide = readFileSync(join(ROOT, "docs/guide.md"), "utf8");
  const setUps = guide.slice(guide.indexOf("## Your framework")).match(
    /(?<=^```ts ignore\n)[^]*?(?=^```$)/gm,
  );
  const folder = mkdtempSync(join(HERE, "guide_"));
  const files = setUps.map((text, index) => {
    writeFileSync(join(folder, `${index}.ts`), text);
    return join(folder, `${index}.ts`);
  });
  await check(
    `the guide's ${files.length} set-ups for frameworks compile`,
    () => compile("typescript7", files, { types: ["node"] }),
  );
  rmSync(folder, { recursive: true });
}

async function checkHovers(editor, file) {
  const source = readFileSync(file, "utf8");
  const cases = [...source.matchAll(/^\/\/ (.+)\nexport const (\w+)/dgm)];
  assert.equal(cases.length, source.match(/^export /gm).length);
  for (const { 1: type, 2: name, indices } of cases) {
    await check(`hovering ${name} shows ${type}`, () => {
      assert.equal(editor.hover(file, indices[2][0]), `const ${name}: ${type}`);
    });
  }
}

async function checkErrors(editor, file) {
  const errors = editor.errors(file);
  const lines = readFileSync(file, "utf8").split("\n");
  const expected = lines
    .map((text, index) => ({
      words: text.match(/\/\/ (.+)/)?.[1],
      line: index + 1,
    }))
    .filter(({ words }) => words)
    .slice(1); // The first comment is about the file.
  for (const { words, line } of expected) {
    await check(`the error for ${lines[line].trim()} says "${words}"`, () => {
      const text = errors.find((error) => error.line === line)?.text;
      assert.ok(text?.includes(words), text ?? "It compiles.");
    });
  }
}

async function checkDocs() {
  const folder = makeFolder("docs");
  await run("deno", ["doc", "--html", `--output=${folder}`, MOD], ROOT);
  const pages = readdirSync(join(folder, "~"));
  for (const member of ["override", "around", "value", "sync", "with"]) {
    await check(`deno doc has a page for ${member}, with an example`, () => {
      const page = pages.find((name) => name.endsWith(`.${member}.html`));
      assert.ok(page, "There is no page.");
      assert.match(
        readFileSync(join(folder, "~", page), "utf8"),
        /assertEquals/,
      );
    });
  }
}

await runSuite(async () => {
  await checkOptions();
  await checkGuideSetUps();
  const editor = await openEditor([program("hovers"), program("errors")]);
  await checkHovers(editor, program("hovers"));
  await checkErrors(editor, program("errors"));
  await checkDocs();
});

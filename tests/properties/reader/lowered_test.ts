// Whatever a compiler makes of a parameter list, no egg in it goes unnoticed.
import assert from "node:assert/strict";
import Babel from "@babel/standalone";
import * as esbuild from "esbuild";
import ts from "typescript";
import {
  isLowered,
  movesDefaults,
} from "../../../src/discover/builds/lowered.ts";
import { readSignature } from "../../../src/read/signature.ts";
import { parse, walk } from "./tree.ts";

const LISTS = [
  "id, user = DEFAULT",
  "{ id, user = DEFAULT }",
  "{ id, user = DEFAULT, ...rest }",
  "id, { user = DEFAULT, ...rest } = {}",
  "{ id, ...rest }, user = DEFAULT",
  "{ id, ...rest }, unused = DEFAULT",
];
const FUNCTIONS = LISTS.flatMap((list) => [
  `(${list}) => use(id, user)`,
  `function (${list}) { return use(id, user); }`,
  `async (${list}) => { await use(id, user); }`,
]);

const tsc = (target: ts.ScriptTarget) => (code: string) =>
  ts.transpile(code, { target, module: ts.ModuleKind.ESNext });
const babel = (targets: string, loose: boolean) => (code: string) =>
  Babel.transform(code, {
    presets: [["env", { targets, loose, modules: false }]],
  }).code;
const esbuildFor = (target: string) => async (code: string) =>
  (await esbuild.transform(code, { target })).code;

const COMPILERS = {
  "tsc for ES2017": tsc(ts.ScriptTarget.ES2017),
  "tsc for ES2015": tsc(ts.ScriptTarget.ES2015),
  "tsc for ES5": tsc(ts.ScriptTarget.ES5),
  "esbuild for ES2017": esbuildFor("es2017"),
  "esbuild for ES2015": esbuildFor("es2015"),
  "Babel for ES2017": babel("chrome 58", false),
  "Babel for ES5": babel("ie 11", false),
  "Babel for ES5, loose": babel("ie 11", true),
};

/** The functions that a module assigns to `out.fn`. */
function functionsIn(code: string): string[] {
  const sources: string[] = [];
  walk(parse(code).root, (node) => {
    if (node.type !== "AssignmentExpression") return;
    const isOutput = code.startsWith("out.fn", node.start);
    if (isOutput && node.right.type.includes("Function")) {
      sources.push(code.slice(node.right.start, node.right.end));
    }
  });
  return sources;
}

for (const [name, compile] of Object.entries(COMPILERS)) {
  /** Each function as it is compiled, and as it is then minified. */
  const build = async (fallback: string): Promise<string[]> => {
    const code = await compile(
      'import { Egg, getUser, now, use } from "lib";' +
        FUNCTIONS.map((fn) => `out.fn = ${fn.replace("DEFAULT", fallback)};`)
          .join("\n"),
    );
    const options = { minify: true, format: "esm", target: "es2017" } as const;
    const minified = await esbuild.transform(code, options);
    return [code, minified.code].flatMap(functionsIn);
  };

  Deno.test(`an egg is kept, forwarded or seen to move by ${name}`, async () => {
    const withEgg = await build("Egg(getUser)");
    const withoutEgg = await build("now()");
    await esbuild.stop();

    for (const source of withEgg) {
      const { parameters, forwards } = readSignature(source);
      const isKept = parameters.flatMap((each) => each.keys ?? each)
        .some(({ mayCallEgg }) => mayCallEgg);
      if (!forwards) assert.equal(movesDefaults(source), !isKept, source);
      if (!isKept) assert(isLowered(source), source);
    }
    assert(withEgg.some(movesDefaults), "no default was moved");
    assert.deepEqual(withoutEgg.filter(movesDefaults), []);
  });
}

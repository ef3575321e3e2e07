// What each row gives, by column. A column that a row leaves out is "yes":
// every case is right. Codes mean that cases are refused with an error that
// says what to change, and "3/6" that three of six are. "unchecked" is a warning
// from `checkEggs` that it could not see an egg. "n/a" is a column that is not
// run, as the row's tool cannot compile it or its target is not supported.
import { COLUMNS } from "./columns.mjs";

const NO_PRIVATE_METHODS = { "@ #method": "n/a" };
const LEGACY_DECORATORS = { ...NO_PRIVATE_METHODS, "@ field": "n/a" };
const NO_DECORATORS = { ...LEGACY_DECORATORS, "@ method": "n/a" };

/** Names that collide are numbered. */
const BUNDLED = { Collisions: "4/6 invalid, missing" };

const NAMELESS = { Positions: "missing", Collisions: "3/6 missing" };
const MINIFIED = {
  ...NAMELESS,
  Keys: "1/15 invalid",
  checkEggs: "10/15 unchecked",
};

/** Egg stays a module of its own there, and so `lib.Egg` keeps its name. */
const NEXT = { ...NAMELESS, Keys: MINIFIED.Keys, ...NO_DECORATORS };

const ES2017 = {
  Keys: "3/15 invalid, missing",
  Defaults: "3/17 invalid, unhatched",
  Strict: "5/37 invalid",
  checkEggs: "1/15 unchecked",
  "@ method": "1/6 unhatched",
};

/** esbuild keeps the eggs behind a rest key, but not the keys that they need. */
const ESBUILD_ES2017 = { ...ES2017, Strict: "5/37 invalid, missing" };

/** swc leaves more of an async function's parameters in place than the others. */
const SWC_ES2015 = {
  ...ES2017,
  "Odd source": "2/6 unhatched",
  Strict: "8/37 invalid",
  "@ method": "4/6 unhatched",
  "@ #method": "unhatched",
};

const ES2015 = {
  ...SWC_ES2015,
  Keys: "5/15 invalid, missing",
  Defaults: "6/17 invalid, unhatched",
  Aliases: "1/8 unhatched",
  Strict: "12/37 invalid, missing",
  checkEggs: "3/15 invalid, unchecked",
  "@ field": "unhatched",
};

const ES5 = {
  ...Object.fromEntries(COLUMNS.map(({ title }) => [title, "n/a"])),
  Strict: "31/37 invalid, missing",
};

export const EXPECTED = {
  "Deno": NO_PRIVATE_METHODS,
  "Bun 1.5": {},
  "Node 20": {},
  "Node 22": {},
  "Node 24": {},
  "Node 20, from `deno pack`": {},
  "Chromium, without `eval`": { ...BUNDLED, Scopes: "invalid" },
  "workerd": BUNDLED,

  "Node 24's type stripping": NO_DECORATORS,
  "tsx 4.23, modules": {},
  "tsx 4.23, CommonJS": {},
  "Vite 8.4, for browsers": { ...MINIFIED, ...NO_DECORATORS },
  "Vite 8.4, for servers": { ...BUNDLED, ...NO_DECORATORS },
  "esbuild 0.28": BUNDLED,
  "esbuild 0.28, `--minify`": MINIFIED,
  "esbuild 0.28, `--keep-names`": BUNDLED,
  "esbuild 0.28, `--minify --keep-names`": MINIFIED,
  "esbuild 0.28, `--minify-identifiers`": MINIFIED,
  "esbuild 0.28, `--minify-whitespace`": BUNDLED,
  "esbuild 0.28, `--format=cjs --packages=external`": BUNDLED,
  "esbuild 0.28, `--minify-identifiers --packages=external`": MINIFIED,
  "terser 5.51, after esbuild": MINIFIED,
  "Bun 1.5, `bun build --minify`": MINIFIED,
  "Stryker 9.6": NO_DECORATORS,
  "swc 1.16": {},
  "swc 1.16, minified": MINIFIED,
  "swc 1.16, CommonJS": {},
  "swc 1.16, minified, on Bun": MINIFIED,
  "swc 1.16, minified CommonJS, on Bun": NAMELESS,
  "tsc 5.9": {},
  "tsc 7.1": {},
  "tsc 7.1, `experimentalDecorators`": LEGACY_DECORATORS,
  "tsc 7.1, CommonJS": {},

  "Next.js 16.5, webpack": NEXT,
  "Next.js 16.5, Turbopack": NEXT,

  "Vitest 5.1, Istanbul coverage": LEGACY_DECORATORS,
  "Vitest 5.1, V8 coverage": LEGACY_DECORATORS,
  "Jest 30.5, Babel": NO_DECORATORS,
  "Jest 30.5, Babel with decorators": {},
  "Jest 30.5, swc": NO_DECORATORS,
  "Jest 30.5, ts-jest": {},

  "esbuild 0.28, `--target=es2018`": BUNDLED,
  "swc 1.16, ES2018": {},
  "tsc 7.1, ES2018": {},

  "esbuild 0.28, `--target=es2017`": { ...ESBUILD_ES2017, ...BUNDLED },
  "swc 1.16, ES2017": ES2017,
  "tsc 7.1, ES2017": ES2017,
  "esbuild 0.28, `--minify --target=es2017`": {
    ...ESBUILD_ES2017,
    ...MINIFIED,
    Keys: "4/15 invalid, missing",
  },
  "swc 1.16, minified ES2017": {
    ...ES2017,
    ...MINIFIED,
    Keys: "4/15 invalid, missing",
  },

  "esbuild 0.28, `--target=es2015`": { ...ES2015, ...BUNDLED },
  "swc 1.16, ES2015": SWC_ES2015,
  "tsc 7.1, ES2015": ES2015,
  "esbuild 0.28, `--minify --target=es2015`": {
    ...ES2015,
    ...MINIFIED,
    Keys: "6/15 invalid, missing",
    checkEggs: "10/15 invalid, unchecked",
  },
  "swc 1.16, minified ES2015": {
    ...SWC_ES2015,
    ...MINIFIED,
    Keys: "4/15 invalid, missing",
  },
  "Jest 30.5, ts-jest with no target": ES2015,

  "swc 1.16, ES5": ES5,
  "swc 1.16, minified ES5": ES5,
  "tsc 5.9, ES5": ES5,
  "Jest 30.5, Babel with no target": ES5,
};

/**
 * The columns of the results, each with the modules of cases/ that
 * fill it. `advice` is what a refusal may say, if it does not name the target.
 * `forbids` matches the lines of the log that make a refusal come too late.
 */
export const COLUMNS = [
  { title: "Table", modules: ["table.ts"] },
  { title: "Nest, options", modules: ["features.ts"] },
  { title: "Keys", modules: ["keys.ts"], advice: /Move that call/ },
  { title: "Defaults", modules: ["defaults.ts"] },
  { title: "Positions", modules: ["positional.ts"], advice: /by key/ },
  { title: "Collisions", modules: ["colliding.ts"], advice: /by key|Rename/ },
  { title: "Aliases", modules: ["aliased.ts"], advice: /Move that call/ },
  {
    title: "Wrappers",
    modules: [
      "wrapped.ts",
      "vitest_spies.ts",
      "jest_mocks.js",
      "jest_imports.js",
    ],
  },
  { title: "Odd source", modules: ["odd_source.js"] },
  {
    title: "Strict",
    modules: ["strict.ts"],
    advice: /only keys are names/,
    forbids: /^body/,
  },
  {
    title: "Routes",
    modules: ["routes.ts", "jest_realm.js"],
    forbids: /^body/,
  },
  { title: "Lending", modules: ["lending.ts"] },
  { title: "Scopes", modules: ["scopes.ts"], advice: /AsyncLocalStorage/ },
  { title: "checkEggs", modules: ["checked.ts"], forbids: /./ },
  { title: "Tracer", modules: ["traced.ts"] },
  { title: "@ method", modules: ["methods.ts"] },
  { title: "@ field", modules: ["fields.ts"] },
  { title: "@ #method", modules: ["private_methods.ts"] },
];

/** The modules that every build takes, unless it says otherwise. */
export const USUAL_MODULES = COLUMNS.map(({ modules }) => modules[0]);

/** `experimentalDecorators` reaches neither fields' values nor `#names`. */
export const LEGACY_MODULES = without("fields.ts", "private_methods.ts");

export const UNDECORATED_MODULES = without(
  "methods.ts",
  "fields.ts",
  "private_methods.ts",
);

/** ES5 is not supported, but must let nobody in. */
export const ES5_MODULES = ["strict.ts"];

export function without(...modules) {
  return USUAL_MODULES.filter((module) => !modules.includes(module));
}

// Stands for the installed package. Mapping `@egg/egg` straight to mod.ts makes
// Deno link the root's deno.json, whose imports then outrank `--import-map`.
export * from "../mod.ts";

/** CommonJS output turns `Egg(getDb)` into `(0, egg_1.Egg)(db_1.getDb)`. */
import type { CallSite } from "../../read/signature.ts";

/**
 * What tsc, swc and Babel, esbuild, Vite and the bundlers call a module. tsc
 * reads a module's own exported variables from `exports`.
 */
const MODULE_NAMES = [
  /_\d+$|^exports$/,
  /^_[a-z]/i,
  /^import_/,
  /import.*__$/i,
];

/**
 * Whether the argument is a member only because a compiler made it one. It then
 * has the same kind of name as the module that `Egg` itself comes from.
 */
export function isImported({ callee, path }: CallSite): boolean {
  const home = callee.split(/[.[]/)[0]!;
  return path?.length === 2 && home !== callee &&
    MODULE_NAMES.some((style) => style.test(home) && style.test(path[0]!));
}

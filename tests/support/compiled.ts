/** A function with exactly this text, whose free variables are `scope`'s keys. */
export function compiled(
  text: string,
  scope: object = {},
): (...args: unknown[]) => unknown {
  return new Function("scope", `with (scope) return ${text}`)(scope);
}

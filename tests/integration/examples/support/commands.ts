import { resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname!, "../../../..");
export const EXAMPLES = `${ROOT}/examples`;
export const APP = `${ROOT}/examples/app`;
export const RECIPES = `${ROOT}/examples/recipes`;
export const TESTS = `${ROOT}/tests/integration/examples`;
export const PACKAGES = `${ROOT}/tests/integration/node_modules`;
export const TOOLS = `${PACKAGES}/.bin`;

const SETTINGS = [
  "DATABASE_URL",
  "POOL_SIZE",
  "API_URL",
  "HOST",
  "PORT",
  "TRACE",
];

/** The tests must not reach a database or an API of the developer's own. */
export function isolated(env: Record<string, string> = {}) {
  const inherited = Deno.env.toObject();
  for (const name of SETTINGS) {
    delete inherited[name];
  }
  return { clearEnv: true, env: { ...inherited, NO_COLOR: "1", ...env } };
}

/** Runs a command to its end and gives its output. It throws on a failure. */
export async function run(
  command: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const result = await new Deno.Command(command, { args, ...options }).output();
  const [stdout, stderr] = [result.stdout, result.stderr]
    .map((bytes) => new TextDecoder().decode(bytes));
  if (result.success) return stdout;
  throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`);
}

export function succeeds(...args: Parameters<typeof run>): Promise<boolean> {
  return run(...args).then(() => true, () => false);
}

export async function temporaryFolder() {
  const path = await Deno.makeTempDir({ prefix: "egg-recipes-" });
  return {
    path,
    [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }),
  };
}

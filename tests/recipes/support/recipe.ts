// Runs a recipe as a user would: unchanged, in a process of its own.
import { assert, assertEquals } from "@std/assert";
import { RECIPES } from "./commands.ts";
import { eventually } from "./eventually.ts";

export interface RecipeOptions {
  env?: Record<string, string>;
  flags?: string[];
  args?: string[];
}

export function startRecipe(file: string, options: RecipeOptions = {}) {
  const { env, flags = [], args = [] } = options;
  // The tests must not reach a database or an API of the developer's own.
  const { DATABASE_URL: _, API_URL: __, ...inherited } = Deno.env.toObject();
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", ...flags, `${RECIPES}/${file}`, ...args],
    clearEnv: true,
    env: { ...inherited, NO_COLOR: "1", ...env },
    stdout: "piped",
    stderr: "piped",
  }).spawn();

  let output = "";
  let status: Deno.CommandStatus | undefined;
  const ended = Promise.all([child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      output += text;
    }
  })).then(async () => void (status = await child.status));

  async function kill() {
    if (!status) child.kill("SIGKILL");
    await ended;
  }

  return {
    output: () => output,
    /** Waits for the output to match, and gives the first group. */
    prints: (pattern: RegExp) =>
      eventually(() => {
        const match = output.match(pattern);
        assert(match, `Expected ${pattern} in:\n${output.slice(-4000)}`);
        return match[1];
      }),
    terminate: () => child.kill("SIGTERM"),
    async exitsCleanly() {
      await eventually(() => assert(status, `${file} is still running`));
      assertEquals(status?.code, 0, output.slice(-4000));
    },
    kill,
    [Symbol.asyncDispose]: kill,
  };
}

// Runs an example as a user would: unchanged, in a process of its own.
import { assert, assertEquals } from "@std/assert";
import { isolated, RECIPES } from "./commands.ts";
import { eventually } from "./eventually.ts";

export interface RecipeOptions {
  env?: Record<string, string>;
  flags?: string[];
  args?: string[];
}

export function startRecipe(file: string, options: RecipeOptions = {}) {
  const { env, flags = [], args = [] } = options;
  const command = ["run", "-A", ...flags, `${RECIPES}/${file}`, ...args];
  return startProgram([Deno.execPath(), ...command], RECIPES, env);
}

export const DEADLINE = /^Stopped at the deadline/m;

export type Program = ReturnType<typeof startProgram>;

export function startProgram(
  [command, ...args]: string[],
  cwd: string,
  env?: Record<string, string>,
) {
  const child = new Deno.Command(command, {
    args,
    cwd,
    ...isolated(env),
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

  async function exitCode() {
    await eventually(() => assert(status, `Still running:\n${tail()}`));
    return status?.code;
  }

  const tail = () => output.slice(-4000);

  return {
    output: () => output,
    /** Waits for the output to match, and gives the first group. */
    async prints(pattern: RegExp) {
      const complaint = () => `Expected ${pattern} in:\n${tail()}`;
      await eventually(() =>
        assert(status || pattern.test(output), complaint())
      );
      const match = output.match(pattern);
      assert(match, complaint());
      return match[1];
    },
    terminate: () => child.kill("SIGTERM"),
    exitCode,
    exitsCleanly: async () => assertEquals(await exitCode(), 0, tail()),
    /** Exits with 0, and not because its deadline came. */
    async stopsInTime() {
      assertEquals(await exitCode(), 0, tail());
      assert(!DEADLINE.test(output), tail());
    },
    kill,
    [Symbol.asyncDispose]: kill,
  };
}

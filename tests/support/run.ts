// Runs `deno test` with these arguments, on the real `@std` if it can be had.
import { fileURLToPath } from "node:url";

async function deno(args: string[], options: Deno.CommandOptions) {
  const command = new Deno.Command(Deno.execPath(), { args, ...options });
  return (await command.spawn().status).code;
}

const isJsrReachable = await deno(
  ["cache", "--no-config", "jsr:@std/assert@1", "jsr:@std/testing@1/bdd"],
  { stdout: "null", stderr: "null", signal: AbortSignal.timeout(15_000) },
) === 0;

const flags = [];
if (!isJsrReachable) {
  console.log("JSR is out of reach: @std is mapped to tests/support/.");
  const map = fileURLToPath(new URL("import_map.json", import.meta.url));
  flags.push(`--import-map=${map}`);
}
Deno.exit(await deno(["test", ...flags, ...Deno.args], {}));

// Run by `deno task graph:readme`, it redraws the README's graph from the app.
import { APP, isolated, ROOT, run } from "./support/commands.ts";

export const README = `${ROOT}/README.md`;
export const MERMAID_BLOCK = /(?<=^```mermaid\n)[^]*?(?=^```$)/gm;

export async function drawApp(): Promise<string> {
  const args = ["run", "-A", "graph.ts"];
  const drawing = await run(Deno.execPath(), args, { cwd: APP, ...isolated() });
  return `${drawing.trimEnd()}\n`;
}

if (import.meta.main) {
  const text = await Deno.readTextFile(README);
  if (text.match(MERMAID_BLOCK)?.length !== 1) {
    throw new Error("README.md must have exactly one mermaid block to redraw");
  }
  const drawing = await drawApp();
  await Deno.writeTextFile(README, text.replace(MERMAID_BLOCK, () => drawing));
}

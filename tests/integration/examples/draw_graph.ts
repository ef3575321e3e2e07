// Run by `deno task graph:docs`, it redraws the app's graph in the docs.
import { APP, isolated, ROOT, run } from "./support/commands.ts";

export const PAGE = `${ROOT}/docs/recipes.md`;
export const MERMAID_BLOCK = /(?<=^```mermaid\n)[^]*?(?=^```$)/gm;

export async function drawApp(): Promise<string> {
  const args = ["run", "-A", "graph.ts"];
  const drawing = await run(Deno.execPath(), args, { cwd: APP, ...isolated() });
  return `${drawing.trimEnd()}\n`;
}

if (import.meta.main) {
  const text = await Deno.readTextFile(PAGE);
  if (text.match(MERMAID_BLOCK)?.length !== 1) {
    throw new Error(`${PAGE} must have exactly one mermaid block to redraw`);
  }
  const drawing = await drawApp();
  await Deno.writeTextFile(PAGE, text.replace(MERMAID_BLOCK, () => drawing));
}

import { EggHatchingError } from "@egg/egg";
import { type Case, log } from "./case.ts";

async function attempt(call: () => unknown) {
  try {
    return { value: await call(), log: log.splice(0) };
  } catch (error) {
    const code = error instanceof EggHatchingError ? error.code : undefined;
    return { code, error: String(error), log: log.splice(0) };
  }
}

/** Runs the cases of each module, and gives what happened as JSON. */
export async function observe(modules: Record<string, Case[]>) {
  const unhandled: string[] = [];
  // Deno, Bun and Node exit on such a rejection. Browsers and workerd go on.
  globalThis.addEventListener?.("unhandledrejection", (event) => {
    unhandled.push(String(event.reason));
  });

  const cases = [];
  for (const module of Object.keys(modules)) {
    for (const { prepare, ...expected } of modules[module]) {
      let call: (() => unknown) | undefined;
      const calls = [];
      while (calls.length < 3) {
        calls.push(await attempt(() => (call ??= prepare())()));
      }
      cases.push({ module, ...expected, calls });
    }
  }
  await new Promise((resolve) => setTimeout(resolve, 10));
  return JSON.stringify({ cases, unhandled });
}

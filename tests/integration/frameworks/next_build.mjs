// Makes a production build of a Next.js app, and serves it.
import { join } from "node:path";
import process from "node:process";
import { run, write } from "../harness/shell.mjs";
import { toolPath } from "../harness/tools.mjs";
import { dropExtensions, writeReport } from "../runtimes/stage.mjs";
import { withServer } from "./server.mjs";

const NEXT = toolPath("next/dist/bin/next");

// These stop telemetry and the look-ups of versions. None changes the output.
const OFFLINE = {
  NEXT_TELEMETRY_DISABLED: "1",
  NEXT_IGNORE_INCORRECT_LOCKFILE: "1",
};
const CONFIG = "export default { experimental: { agentUpgrade: false } };";

/** Next.js fills in the rest, as it does for a new app. */
const COMPILER_OPTIONS = {
  strict: true,
  target: "ES2017",
  lib: ["dom", "dom.iterable", "esnext"],
};

/** Adds a route at /name that runs these modules of the staged cases. */
export function addReportRoute(folder, name, modules) {
  writeReport(join(folder, "src", `${name}_report.js`), modules);
  write(
    join(folder, "app", name, "route.ts"),
    `import { report } from "../../src/${name}_report";
    export const POST = async () => new Response(await report());`,
  );
}

export async function fetchReport(origin, name) {
  const response = await fetch(`${origin}/${name}`, { method: "POST" });
  if (!response.ok) throw new Error(`/${name} gave ${response.status}`);
  return response.json();
}

/** Builds the app in `folder`, types checked, and gives `use` its address. */
export async function withNext(folder, bundler, options, use) {
  dropExtensions(folder);
  write(join(folder, "package.json"), { private: true });
  write(join(folder, "next.config.mjs"), CONFIG);
  write(join(folder, "tsconfig.json"), {
    compilerOptions: { ...COMPILER_OPTIONS, ...options },
    include: ["next-env.d.ts", "app"],
  });
  const build = [NEXT, "build", `--${bundler.toLowerCase()}`];
  await run(process.execPath, build, folder, OFFLINE);
  const start = [NEXT, "start", "--hostname", "127.0.0.1", "--port", "0"];
  await withServer(start, folder, OFFLINE, use);
}

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { benchDir } from "./install.mjs";

const installed = (name) => join(benchDir, "node_modules/.bin", name);

export const runtimes = [
  {
    id: "deno",
    name: "Deno",
    command: "deno",
    flags: [
      "run",
      "--no-config",
      "--allow-read",
      "--allow-env",
      "--allow-sys",
      "--v8-flags=--expose-gc",
      // A cache would make a cold start depend on the runs before it.
      "--no-code-cache",
    ],
  },
  {
    id: "node",
    name: "Node",
    command: installed("node"),
    flags: ["--expose-gc"],
  },
  { id: "bun", name: "Bun", command: installed("bun"), flags: [] },
];

export function versionOf(runtime) {
  return execute(runtime, ["--version"]).match(/\d+\.\d+\.\d+/)[0];
}

/** Runs a job of worker.mjs in a new process, and returns its answer. */
export function runJob(runtime, job) {
  const script = [join(benchDir, "worker.mjs"), JSON.stringify(job)];
  return JSON.parse(execute(runtime, [...runtime.flags, ...script]));
}

function execute({ name, command }, args) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: "utf8",
    timeout: 600_000,
  });
  if (status !== 0) throw new Error(`${name} failed: ${error ?? stderr}`);
  return stdout;
}

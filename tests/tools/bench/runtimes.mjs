import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { benchDir, toolsDir } from "./install.mjs";

const installed = (name) => join(toolsDir, "node_modules/.bin", name);

export const runtimes = [
  {
    id: "deno",
    name: "Deno",
    command: "deno",
    flags: [
      "run",
      "--no-config",
      "--node-modules-dir=manual",
      "--allow-net=127.0.0.1",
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

/**
 * Starts server.mjs in a new process. Returns `ask`, which sends it a question
 * and gives its answer, and `stop`.
 */
export function startServer({ name, command, flags }) {
  const child = spawn(command, [...flags, join(benchDir, "server.mjs")], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  // A server that has died is reported by the answer that does not come.
  child.stdin.on("error", () => {});
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async ask(question) {
      child.stdin.write(`${JSON.stringify(question)}\n`);
      const { done, value } = await answers.next();
      if (done) throw new Error(`The server on ${name} has stopped`);
      const { answer, error } = JSON.parse(value);
      if (error) throw new Error(error);
      return answer;
    },
    stop: () => child.kill(),
  };
}

function execute({ name, command }, args) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: "utf8",
    timeout: 180_000,
  });
  if (status !== 0) throw new Error(`${name} failed: ${error ?? stderr}`);
  return stdout;
}

import assert from "node:assert/strict";
import { cpSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { write } from "../harness/shell.mjs";
import { check } from "../harness/tally.mjs";
import { esbuild, tool } from "../harness/tools.mjs";

/** Bundles src/worker.js, and gives what its `test` handler prints. */
async function testWorker(folder) {
  await esbuild("", folder, "worker.js");
  write(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      compatibilityDate = "2026-12-01",
      modules = [(name = "out.js", esModule = embed "out.js")],
      bindings = [(name = "self", service = "main")],
    ))]);`,
  );
  return tool(".bin/workerd test config.capnp", folder);
}

export function runInWorkerd(folder) {
  write(
    join(folder, "src/worker.js"),
    `import { report } from "./report.js";
    export default { test: async () => console.log(await report()) };`,
  );
  return testWorker(folder);
}

const served = (count, text) => Array(count).fill(`200 ${text}`);

/** `answers` are those of the five that race, sorted. `runs` counts `connect`. */
const RACES = {
  "one value": { answers: served(5, "pool 1"), later: "200 pool 1", runs: 1 },
  "nest.hatch": { answers: served(5, "pool 1"), later: "200 pool 1", runs: 1 },
  "a failed first attempt": {
    answers: Array(5).fill("503 refused"),
    later: "200 pool 2",
    runs: 2,
  },
  "a waiter that tries again": {
    answers: [...served(4, "pool 2"), "503 refused"],
    later: "200 pool 2",
    runs: 2,
  },
  "a first attempt that its scope spoils": {
    answers: [...served(4, "users of pool 2"), "503 invalid"],
    later: "200 users of pool 2",
    runs: 2,
  },
  "a common dependency": {
    answers: [
      ...served(2, "orders of pool 1"),
      ...served(3, "users of pool 1"),
    ],
    later: "200 orders of pool 1",
    runs: 1,
  },
};

export async function checkNestRaces(project) {
  const folder = mkdtempSync(join(project, "race-"));
  const program = join(import.meta.dirname, "programs/nest_race.js");
  cpSync(program, join(folder, "src/worker.js"));
  const report = testWorker(folder).then(JSON.parse);
  for (const name in RACES) {
    await check(`workerd: requests race for a nest, with ${name}`, async () => {
      assert.deepEqual((await report)[name], RACES[name]);
    });
  }
}

// Usage: deno task test:integration frameworks [part of a job's name]…
import assert from "node:assert/strict";
import process from "node:process";
import { packForNpm } from "../harness/pack.mjs";
import { check, inPairs, runSuite } from "../harness/tally.mjs";
import { createNestedHost } from "./host.mjs";
import { checkLibraries } from "./libraries.mjs";
import { checkNextApp, checkNextDecorators } from "./next_app.mjs";
import { checkNodeServers } from "./node_servers.mjs";

const JOBS = {
  "a Next.js app builds with webpack": (host) => checkNextApp(host, "webpack"),
  "a Next.js app builds with Turbopack": (host) =>
    checkNextApp(host, "Turbopack"),
  "experimentalDecorators works in webpack": (host) =>
    checkNextDecorators(host, "webpack"),
  "experimentalDecorators works in Turbopack": (host) =>
    checkNextDecorators(host, "Turbopack"),
  "Express, Fastify, tRPC and NestJS start": checkNodeServers,
  "Sentry and SvelteKit load": checkLibraries,
};

await runSuite(async () => {
  const parts = process.argv.slice(2);
  const names = Object.keys(JOBS)
    .filter((name) =>
      !parts.length || parts.some((part) => name.includes(part))
    );
  assert(names.length, "No job has that in its name");
  const host = await createNestedHost(await packForNpm());
  await inPairs(names, (name) => check(name, () => JOBS[name](host)));
});

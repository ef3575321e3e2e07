// Servers that are checked against their frameworks' types and run on Node.
import { cpSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { run, write } from "../harness/shell.mjs";
import { check } from "../harness/tally.mjs";
import { toolPath } from "../harness/tools.mjs";
import { checkAnsweringGuards } from "./answering_guards.mjs";
import { checkCallers, FORMS, overHttp, REFUSED } from "./callers.mjs";
import { HERE } from "./host.mjs";
import { checkNest } from "./nestjs.mjs";
import { withServer } from "./server.mjs";

const overRest = (origin) => overHttp(origin, ({ status }) => status === 401);

function overTrpc(url) {
  return async (form, headers, { input }) => {
    const { createTRPCUntypedClient, httpLink } = await import("@trpc/client");
    const client = createTRPCUntypedClient({
      links: [httpLink({ url, headers })],
    });
    try {
      return (await client.mutation(form, input)).entry;
    } catch (error) {
      if (error.data?.code === "UNAUTHORIZED") return REFUSED;
      throw error;
    }
  };
}

const SERVERS = { Express: overRest, Fastify: overRest, tRPC: overTrpc };

export async function checkNodeServers(host) {
  const folder = mkdtempSync(join(host, "servers-"));
  cpSync(join(HERE, "servers"), folder, { recursive: true });
  write(join(folder, "tsconfig.json"), {
    compilerOptions: {
      strict: true,
      target: "es2022",
      module: "nodenext",
      types: ["node"],
      skipLibCheck: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    },
  });
  await check(
    "routes fit the types of Express, Fastify, tRPC and NestJS",
    () => run(toolPath("typescript/bin/tsc"), ["-p", "."], folder),
  );
  for (const [name, connect] of Object.entries(SERVERS)) {
    await withServer(
      [`${name.toLowerCase()}.js`],
      folder,
      {},
      async (origin) => {
        await checkCallers(name, folder, FORMS, connect(origin));
        if (name !== "tRPC") await checkAnsweringGuards(name, folder, origin);
      },
    );
  }
  await withServer(
    ["nest.js"],
    folder,
    {},
    (origin) => checkNest(folder, origin),
  );
}

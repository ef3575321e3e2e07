// Queues a sync for each tenant in the arguments, and works until it is stopped.
import { Egg } from "@egg/egg";
import { PgBoss } from "pg-boss";
import { serveRecords } from "../../records_api.ts";
import { nest } from "../database.ts";
import { stopSignal } from "../stop_signal.ts";
import { getQueueOptions } from "./storage.ts";
import { createTables, printRecords, syncTenant } from "./sync_tenant.ts";

const QUEUE = "sync-tenant";

function getSampleApiUrl(server = Egg(serveRecords)) {
  return `http://127.0.0.1:${server.addr.port}`;
}

async function* openQueue(options = Egg(getQueueOptions)) {
  // A dead worker's job is retried once a supervisor misses its heartbeat.
  const boss = new PgBoss({
    ...options,
    superviseIntervalSeconds: 2,
    monitorIntervalSeconds: 2,
  });
  boss.on("error", console.error);
  try {
    await boss.start();
    await boss.createQueue(QUEUE, { retryLimit: 2, heartbeatSeconds: 10 });
    yield boss;
  } finally {
    await boss.stop();
  }
}

await using _nest = nest;
await createTables();
const apiUrl = Deno.env.get("API_URL") ?? await nest.hatch(getSampleApiUrl);
const boss = await nest.hatch(openQueue);

for (const tenantId of Deno.args) await boss.send(QUEUE, { tenantId });

await boss.work<{ tenantId: string }>(QUEUE, async ([{ data, retryCount }]) => {
  const attempt = `${data.tenantId}, attempt ${retryCount + 1}`;
  try {
    // Keys are picked, not spread: a `tx` in the job's data would replace the egg.
    await syncTenant({ apiUrl, tenantId: data.tenantId });
    console.log(`Synced ${attempt}`);
  } catch (error) {
    console.log(`Failed ${attempt}: ${error}`);
    throw error;
  }
});
console.log("Working");
await stopSignal();

// The running job finishes before the nest starts to refuse new use.
await boss.offWork(QUEUE, { wait: true });
console.log("Records");
await printRecords();

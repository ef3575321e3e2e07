// Queues a sync for each tenant in the arguments, and works until it is stopped.
import { checkEggs } from "@egg/egg";
import { nest } from "../../app/nest.ts";
import { untilStopped } from "../../app/stop.ts";
import { openQueue, QUEUE } from "./queue.ts";
import {
  createTables,
  type Job,
  printRecords,
  syncTenant,
} from "./sync_tenant.ts";

// A fault in the wiring stops the start, and uses up no job's retries.
const { warnings } = checkEggs({ createTables, syncTenant, printRecords });
for (const { message } of warnings) console.warn(message);

await using _nest = nest;
await createTables();
const boss = await nest.hatch(openQueue);

for (const tenantId of Deno.args) await boss.send(QUEUE, { tenantId });

await boss.work<Job>(QUEUE, async ([{ data, retryCount }]) => {
  const attempt = `${data.tenantId}, attempt ${retryCount + 1}`;
  try {
    await syncTenant(data);
    console.log(`Synced ${attempt}`);
  } catch (error) {
    console.log(`Failed ${attempt}: ${error}`);
    throw error;
  }
});
console.log("Working");
await untilStopped();

// The running job finishes before the nest starts to refuse new use.
await boss.offWork(QUEUE, { wait: true });
console.log("Records");
await printRecords();

// Preloaded into a recipe's process, it reports on the pool, errors and heap.
// It only counts, so the recipe runs the code paths that it would in production.
import { openDriver } from "../../../../examples/app/database.ts";
import { nest } from "../../../../examples/app/nest.ts";
import type { Reading } from "./reading.ts";

const counts = { acquired: 0, released: 0, shared: 0, unhandled: 0 };
const held = new Set<unknown>();

const driver = await nest.hatch(openDriver);
const { borrow } = driver;
driver.borrow = (work) =>
  borrow(async (connection) => {
    counts.acquired++;
    if (held.has(connection)) counts.shared++;
    held.add(connection);
    try {
      return await work(connection);
    } finally {
      counts.released++;
      held.delete(connection);
    }
  });

for (const type of ["error", "unhandledrejection"] as const) {
  addEventListener(type, (event) => {
    counts.unhandled++;
    event.preventDefault();
  });
}

declare function gc(options: { execution: "async" }): Promise<void>;

Deno.serve({
  hostname: "127.0.0.1",
  port: 0,
  onListen: ({ port }) => console.log(`Probe at http://127.0.0.1:${port}/`),
}, async () => {
  // Deno keeps the last 1,000 logged values for a debugger, which looks like a leak.
  console.clear();
  // Finalizers run between the collections, and can free more.
  for (let round = 0; round < 3; round++) await gc({ execution: "async" });
  const { heapUsed } = Deno.memoryUsage();
  return Response.json({ ...counts, heapUsed } satisfies Reading);
}).unref();

// SOAK_REQUESTS sets the length, and SOAK_SERVER the recipe under load.
import { assert, assertEquals } from "@std/assert";
import type { Reading } from "./soak/reading.ts";
import { addSoakUsers, type KindName, sendNth } from "./soak/requests.ts";
import { eventually } from "./support/eventually.ts";
import { by, startNotesServer } from "./support/notes_server.ts";
import { REFUSAL } from "./support/postgres.ts";

const SERVER = Deno.env.get("SOAK_SERVER") ?? "deno_serve";
const REQUESTS = Number(Deno.env.get("SOAK_REQUESTS") ?? 5_000);
const WARM_UP = 5_000;
const CONNECTIONS = 100;

Deno.test(`soak: ${REQUESTS} requests to the ${SERVER} recipe`, async (t) => {
  await using server = await startNotesServer(SERVER, {
    flags: [
      "--v8-flags=--expose-gc",
      `--preload=${import.meta.resolve("./soak/probe.ts")}`,
    ],
  });
  const { db, process } = server;
  const probe = await process.prints(/Probe at (\S+)\n/);
  await addSoakUsers(server);
  using stack = new DisposableStack();
  const clients = Array.from(
    { length: CONNECTIONS },
    () => stack.use(server.connect()),
  );

  const tally = new Map<KindName, number>();
  const count = (kind: KindName) => tally.get(kind) ?? 0;
  let sent = 0;
  async function send(requests: number) {
    const end = sent + requests;
    await Promise.all(clients.map(async (client) => {
      while (sent < end) {
        const kind = await sendNth(client, sent++);
        tally.set(kind, count(kind) + 1);
      }
    }));
  }

  /** The server may still be closing what the last aborts left. */
  async function readAtRest(): Promise<Reading> {
    await db.transactionsEnd();
    return eventually(async () => {
      const reading: Reading = await (await fetch(probe)).json();
      assertEquals(reading.released, reading.acquired);
      return reading;
    }, 10_000);
  }

  const cold = await readAtRest();
  await send(WARM_UP);
  const warm = await readAtRest();
  const started = performance.now();
  await send(REQUESTS);
  const seconds = (performance.now() - started) / 1000;
  const end = await readAtRest();

  const growth = end.heapUsed / warm.heapUsed - 1;
  const cutShort = count("abortedExport") -
    await db.count(`downloads ${by("hoarder")}`);
  const reported = process.output().split(REFUSAL).length - 1;
  console.log(`${REQUESTS} requests in ${seconds.toFixed(1)} s`);
  console.log(`Counts, with the ${WARM_UP} requests of the warm-up:`, {
    ...Object.fromEntries(tally),
    abortsCutShort: cutShort,
    acquired: end.acquired - cold.acquired,
    released: end.released - cold.released,
    unhandled: end.unhandled,
  });
  console.log(
    `Heap: ${warm.heapUsed} bytes after the warm-up, ${end.heapUsed} at the end`,
    `(${(growth * 100).toFixed(1)}%)`,
  );

  await t.step("no connection was lent to two requests at once", () => {
    assert(end.acquired - cold.acquired >= WARM_UP + REQUESTS);
    assertEquals(end.shared, 0);
  });

  await t.step(
    "the database holds what was acknowledged, and no more",
    async () => {
      const written = `notes ${by("writer%")}`;
      assertEquals(await db.count(written), count("write"));
      assertEquals(await db.count(`${written} AND text <> email`), 0);
      assertEquals(await db.count("notes WHERE text = 'lost'"), 0);
      assertEquals(
        await db.count(`downloads ${by("reader%")}`),
        count("export"),
      );
    },
  );

  // An export can end before its client's abort arrives, so not all are cut short.
  await t.step("aborts reached the server mid-stream", () => {
    assert(cutShort > 0);
  });

  await t.step(
    "failures were reported, and nothing was unhandled",
    () => {
      const failed = count("failingCommit") + count("failingExport");
      assert(reported >= failed, `${reported} reports of ${failed} failures`);
      assertEquals(end.unhandled, 0);
      // The second is how pg refuses a connection that is released twice.
      const faults = /EggHatchingError|already been released/;
      assertEquals(
        process.output().split("\n").find((line) => faults.test(line)),
        undefined,
      );
    },
  );

  await t.step("the heap is within 10% of its size after the warm-up", () => {
    assert(Math.abs(growth) <= 0.1, `It changed by ${growth * 100}%`);
  });

  await t.step("the server then stops before its deadline", async () => {
    process.terminate();
    await process.stopsInTime();
  });
});

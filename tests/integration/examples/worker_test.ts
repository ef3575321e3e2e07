import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import type { Page } from "../../../examples/records_api.ts";
import { eventually } from "./support/eventually.ts";
import { type Postgres, startPostgres } from "./support/postgres.ts";
import { startRecipe } from "./support/recipe.ts";

/** An API of two pages, which holds back each second page until told. */
function serveSlowRecords() {
  const held: { worker: string; release(): void }[] = [];
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async ({ url }) => {
      const [, worker, , page] = new URL(url).pathname.split("/");
      if (page === "0") {
        return Response.json({ names: ["first"], next: 1 } satisfies Page);
      }
      await new Promise<void>((release) => held.push({ worker, release }));
      return Response.json({ names: ["second"], next: null } satisfies Page);
    },
  );
  return {
    urlFor: (worker: string) =>
      `http://127.0.0.1:${server.addr.port}/${worker}`,
    /** Waits until the nth attempt has written its first page. */
    attempt: (nth: number) =>
      eventually(() => {
        assert(held.length >= nth, `Attempt ${nth} has not got half-way`);
        return held[nth - 1];
      }),
    async [Symbol.asyncDispose]() {
      for (const { release } of held) release();
      await server.shutdown();
    },
  };
}

const names = (db: Postgres) => db.query("SELECT name FROM records ORDER BY 1");

const WRITERS =
  "pg_locks WHERE relation = 'records'::regclass AND mode = 'RowExclusiveLock'";

Deno.test("the worker runs on PGlite with no set-up", async () => {
  await using worker = startRecipe("worker/main.ts", {
    args: ["acme", "globex", "globex/../acme"],
  });
  await worker.prints(/Synced acme, attempt 1/);
  await worker.prints(/Failed globex, attempt 3: .*\/globex\/1 is unavailable/);
  await worker.prints(
    /Failed globex\/\.\.\/acme, attempt 1: .*globex%2F\.\.%2Facme/,
  );
  worker.terminate();
  await worker.stopsInTime();
  assertEquals(
    worker.output().split("Records\n")[1],
    "  acme: anvil\n  acme: magnet\n  acme: rocket\n",
  );
});

Deno.test("the worker does not start if a provider lacks a key", async () => {
  await using worker = startRecipe("worker/main.ts", {
    flags: [`--preload=${import.meta.resolve("./miswired/worker.ts")}`],
  });
  assertEquals(await worker.exitCode(), 1);
  assertStringIncludes(worker.output(), "EggHatchingError");
  assertStringIncludes(worker.output(), "region");
});

Deno.test("three workers share a queue on PostgreSQL", async (t) => {
  await using db = await startPostgres();
  await using api = serveSlowRecords();
  await using stack = new AsyncDisposableStack();
  const start = (name: string, ...args: string[]) =>
    stack.use(startRecipe("worker/main.ts", {
      args,
      env: { DATABASE_URL: db.url, API_URL: api.urlFor(name) },
    }));
  const workers = new Map([
    ["a", start("a", "acme")],
    ["b", start("b")],
    ["c", start("c")],
  ]);
  for (const worker of workers.values()) await worker.prints(/^Working$/m);

  /** Takes the worker that is half-way through the nth attempt. */
  async function takeWorker(nth: number) {
    const { worker: name, release } = await api.attempt(nth);
    const worker = workers.get(name);
    assert(worker, `Worker ${name} should be gone`);
    workers.delete(name);
    assertEquals(await db.count(WRITERS), 1);
    return { worker, release };
  }

  await t.step(
    "one that is killed mid-job leaves no partial write",
    async () => {
      const { worker } = await takeWorker(1);
      await worker.kill();
      // The next attempt is held half-way too, so it cannot cover up a write.
      await api.attempt(2);
      assertEquals(await names(db), []);
    },
  );

  await t.step(
    "another retries, and finishes the job before it stops",
    async () => {
      const { worker, release } = await takeWorker(2);
      worker.terminate();
      await worker.prints(/^Stopping$/m);
      release();
      await worker.stopsInTime();
      assertStringIncludes(worker.output(), "Synced acme, attempt 2");
      assertEquals(await names(db), ["first", "second"]);
      assertEquals(
        await db.query(
          "SELECT state, retry_count FROM pgboss.job WHERE name = 'sync-tenant'",
        ),
        ["completed|1"],
      );
    },
  );

  await t.step("the idle one stops on SIGTERM", async () => {
    const [idle] = workers.values();
    idle.terminate();
    await idle.stopsInTime();
  });
});

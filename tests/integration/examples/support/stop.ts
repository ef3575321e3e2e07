// What the app and each HTTP recipe have to do on SIGTERM.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { connect, expectStatus, openSocket } from "./client.ts";
import type { Postgres } from "./postgres.ts";
import type { Program } from "./recipe.ts";

interface Server {
  db: Postgres;
  program: Program;
  origin: string;
  /** Where the user "hoarder" gets a long export. */
  exportPath: string;
  /** Whether the server notices an aborted stream only when its client reads. */
  needsReader?: boolean;
}

export async function checkStop(server: Server) {
  const { db, program, origin, exportPath, needsReader } = server;
  using _silent = await openSocket(origin);
  using reader = connect(origin);
  using writer = connect(origin);
  using chatty = connect(origin);
  const paused = await reader.send("hoarder", "GET", exportPath);

  /** Keeps its one connection busy, and gives up after a bounded number of requests. */
  async function isTurnedAway() {
    for (let sent = 0; sent < 10_000; sent++) {
      try {
        await (await chatty.send("hoarder", "GET", "/me")).text();
      } catch {
        return true;
      }
    }
    return false;
  }

  let written;
  {
    await using lock = await db.lock("notes IN SHARE MODE");
    const draft = { text: "last" };
    written = expectStatus(
      writer.send("hoarder", "POST", "/notes", draft),
      201,
    );
    await lock.stalls();
    await expectStatus(chatty.send("hoarder", "GET", "/me"), 200);
    const turnedAway = isTurnedAway();
    program.terminate();
    assert(await turnedAway, "It goes on serving a keep-alive client");
  }
  await written;
  if (!needsReader) await program.exitCode();
  await assertRejects(() => paused.text());
  await program.stopsInTime();
  assertEquals(await db.count("notes WHERE text = 'last'"), 1);
}

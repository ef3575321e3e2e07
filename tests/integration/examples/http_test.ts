import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
} from "@std/assert";
import {
  type Client,
  connect,
  expectStatus,
  LISTENING,
} from "./support/client.ts";
import { eventually } from "./support/eventually.ts";
import {
  type NotesServer,
  parseExport,
  SERVERS,
  startNotesServer,
} from "./support/notes_server.ts";
import { OPEN_TRANSACTIONS, REFUSAL } from "./support/postgres.ts";
import { startRecipe } from "./support/recipe.ts";

// 40 MB is more than sockets buffer, so an unread export cannot have ended.
const LONG = { notes: 4_000, width: 10_000 };

type Check = (server: NotesServer, client: Client) => Promise<void>;

async function startLongExport({ db }: NotesServer, client: Client) {
  await db.query("TRUNCATE exports");
  const response = await client.send("hoarder", "GET", "/export");
  assertEquals(response.headers.get("content-type"), "application/x-ndjson");
  assertEquals(await db.count(OPEN_TRANSACTIONS), 1);
  assertEquals(await db.count("exports"), 0);
  return response;
}

async function finishLongExport({ db }: NotesServer, response: Response) {
  assertEquals(
    parseExport(await response.text()).map(({ text }) => Number(text)),
    Array.from({ length: LONG.notes }, (_, index) => index + 1),
  );
  assertEquals(await db.count("exports"), 1);
}

const CHECKS: Record<string, Check> = {
  async "hatches the user, whatever else the framework passes"(_, client) {
    const text = await expectStatus(client.send("ada", "GET", "/me"), 200);
    assertEquals(JSON.parse(text), { name: "ada" });
  },

  async "answers with the provider's 401"(_, client) {
    for (const route of ["GET /me", "POST /notes", "GET /export"]) {
      const [method, path] = route.split(" ");
      const body = method === "POST" ? { notes: ["x"] } : undefined;
      assertStringIncludes(
        await expectStatus(client.send("stranger", method, path, body), 401),
        "Send a valid bearer token",
      );
    }
  },

  async "commits before it answers"({ db }, client) {
    const body = { notes: ["one", "two"] };
    await expectStatus(client.send("ada", "POST", "/notes", body), 201);
    assertEquals(
      await db.query("SELECT text FROM notes WHERE author = 'ada' ORDER BY id"),
      body.notes,
    );
  },

  async "rolls back a request that fails half-way"({ db }, client) {
    const body = { notes: ["half", 2] };
    await expectStatus(client.send("ada", "POST", "/notes", body), 400);
    assertEquals(await db.count(OPEN_TRANSACTIONS), 0);
    assertEquals(await db.count("notes WHERE text = 'half'"), 0);
  },

  async "answers 500 when the commit fails"({ db }, client) {
    const body = { notes: ["lost"] };
    await expectStatus(client.send("doomed", "POST", "/notes", body), 500);
    assertEquals(await db.count("notes WHERE text = 'lost'"), 0);
  },

  async "rolls back a write whose client left half-way"({ db }, client) {
    {
      await using lock = await db.lock("notes");
      const body = { notes: ["left"] };
      const sent = assertRejects(() =>
        client.send("ada", "POST", "/notes", body)
      );
      await lock.stallsSomeone();
      await client.hangUp();
      await sent;
    }
    await db.transactionsEnd();
    assertEquals(await db.count("notes WHERE text = 'left'"), 0);
  },

  async "lets no body or query replace an egg"({ db }, client) {
    const path = "/notes?user=root&user[name]=root&tx=1";
    const body = { notes: ["mine"], user: { name: "root" }, tx: 1, request: 1 };
    await expectStatus(client.send("stranger", "POST", path, body), 401);
    await expectStatus(client.send("stranger", "GET", "/me?user=root"), 401);
    await expectStatus(client.send("ada", "POST", path, body), 201);
    assertEquals(
      await db.query("SELECT author FROM notes WHERE text = 'mine'"),
      ["ada"],
    );
  },

  async "serves more requests at once than its one pool holds"(server, client) {
    const names = Array.from({ length: 50 }, (_, index) => `user${index}`);
    await server.addUsers(names);
    const authors = await Promise.all(names.map(async (name) => {
      const sent = client.send(name, "POST", "/notes", { notes: [name] });
      return JSON.parse(await expectStatus(sent, 201)).author;
    }));
    assertEquals(authors, names);
    const transactions = await server.db.query(
      "SELECT DISTINCT xmin::text FROM notes WHERE author LIKE 'user%'",
    );
    assertEquals(
      transactions.length,
      names.length,
      "One transaction a request",
    );
    const connections = await server.db.count(`pg_stat_activity
      WHERE backend_type = 'client backend' AND application_name <> 'psql'`);
    assert(connections >= 1 && connections <= 10, `${connections} connections`);
  },

  async "keeps an export's connection to the last row"(server, client) {
    await finishLongExport(server, await startLongExport(server, client));
    assertEquals(await server.db.count(OPEN_TRANSACTIONS), 0);
  },

  async "rolls back an export that the client drops"(server, client) {
    const response = await startLongExport(server, client);
    await response.body?.cancel();
    await server.db.transactionsEnd();
    assertEquals(await server.db.count("exports"), 0);
  },

  async "rolls back an export whose client left before it began"(
    server,
    client,
  ) {
    const { db } = server;
    {
      await using lock = await db.lock("exports");
      const sent = assertRejects(() =>
        client.send("hoarder", "GET", "/export")
      );
      await lock.stallsSomeone();
      await client.hangUp();
      await sent;
    }
    await server.db.transactionsEnd();
    assertEquals(await db.count("exports"), 0);
  },

  async "holds and logs no export for a HEAD request"(server, client) {
    await server.db.query("TRUNCATE exports");
    await (await client.send("ada", "HEAD", "/export")).text();
    await server.db.transactionsEnd();
    assertEquals(await server.db.count("exports"), 0);
  },

  async "breaks off and reports an export whose commit fails"(server, client) {
    const printed = server.process.output().length;
    await assertRejects(async () =>
      await (await client.send("doomed", "GET", "/export")).text()
    );
    await eventually(() =>
      assertStringIncludes(server.process.output().slice(printed), REFUSAL)
    );
  },

  async "outlives a connection that is lost mid-export"(server, client) {
    const response = await startLongExport(server, client);
    await server.db.query(
      `SELECT pg_terminate_backend(pid) FROM ${OPEN_TRANSACTIONS}`,
    );
    await assertRejects(() => response.text());
    await expectStatus(client.send("ada", "GET", "/me"), 200);
  },

  // It stops the server, so it comes last.
  async "finishes an export, then closes the pool, on SIGTERM"(server, client) {
    const { process } = server;
    const response = await startLongExport(server, client);
    process.terminate();
    await process.prints(/^Stopping$/m);
    assert(!process.output().includes("Pool closed"));
    await finishLongExport(server, response);
    await process.exitsCleanly();
    assertStringIncludes(process.output(), "Pool closed");
  },
};

for (const name of SERVERS) {
  Deno.test(`the ${name} recipe`, async (t) => {
    await using server = await startNotesServer(name);
    await server.addUsers(["ada"]);
    await server.addUsers(["doomed"], { notes: 150 });
    await server.addUsers(["hoarder"], LONG);
    for (const [behaviour, check] of Object.entries(CHECKS)) {
      await t.step(behaviour, async () => {
        using client = server.connect();
        await check(server, client);
      });
    }
  });

  Deno.test(`the ${name} recipe runs on PGlite with no set-up`, async () => {
    await using server = startRecipe(`http/${name}.ts`, { env: { PORT: "0" } });
    {
      using client = connect(await server.prints(LISTENING));
      const post = (notes: unknown[], status: number) =>
        expectStatus(
          client.send("secret", "POST", "/notes", { notes }),
          status,
        );
      // They share one connection, but must not share a transaction.
      await Promise.all(
        Array.from({ length: 5 }, () => [
          post(["lost", "lost", 0], 400),
          post(["kept", "kept"], 201),
        ]).flat(),
      );
      const lines = await expectStatus(
        client.send("secret", "GET", "/export"),
        200,
      );
      assertEquals(
        parseExport(lines).map(({ text }) => text),
        Array(10).fill("kept"),
      );
    }
    server.terminate();
    await server.exitsCleanly();
  });
}

import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  type Client,
  connect,
  expectStatus,
  LISTENING,
  openSocket,
} from "./support/client.ts";
import { eventually } from "./support/eventually.ts";
import {
  by,
  type NotesServer,
  parseExport,
  SERVERS,
  startNotesServer,
} from "./support/notes_server.ts";
import { REFUSAL } from "./support/postgres.ts";
import { startRecipe } from "./support/recipe.ts";
import { checkStop } from "./support/stop.ts";

// 40 MB is more than sockets buffer, so an unread export cannot have ended.
const LONG = { notes: 4_000, width: 10_000 };

type Check = (server: NotesServer, client: Client) => Promise<void>;

function post(client: Client, user: string, text: unknown, status: number) {
  return expectStatus(client.send(user, "POST", "/notes", { text }), status);
}

const CHECKS: Record<string, Check> = {
  async "hatches the user, whatever else the framework passes"(_, client) {
    const text = await expectStatus(client.send("ada", "GET", "/me"), 200);
    assertEquals(JSON.parse(text).email, "ada");
  },

  async "answers with the provider's 401, and no stack trace"(_, client) {
    for (const route of ["GET /me", "POST /notes", "GET /export"]) {
      const [method, path] = route.split(" ");
      const body = method === "POST" ? { text: "x" } : undefined;
      assertEquals(
        await expectStatus(client.send("stranger", method, path, body), 401),
        '{"error":"Send a valid bearer token"}',
      );
    }
  },

  async "keeps a member from the export"({ db, addUsers }, client) {
    await addUsers(["member"]);
    await db.query("UPDATE users SET role = 'member' WHERE email = 'member'");
    await expectStatus(client.send("member", "GET", "/export"), 403);
  },

  async "commits before it answers"({ db }, client) {
    await post(client, "ada", "one", 201);
    assertEquals(await db.query(`SELECT text FROM notes ${by("ada")}`), [
      "one",
    ]);
  },

  async "answers bad input with a 400"({ origin }, client) {
    for (const text of ["a\0b", 2, undefined]) {
      await post(client, "ada", text, 400);
    }
    using socket = await openSocket(origin);
    socket.post("/notes", "ada", "content-length: 1");
    socket.write("{");
    assertEquals(await socket.status(), 400);
  },

  async "refuses a big body"(_, client) {
    await post(client, "ada", "x".repeat(100_001), 413);
  },

  async "reads no more than it must of a body that never ends"(
    { name, origin },
  ) {
    async function statusAfter(bytes: number, token: string) {
      using socket = await openSocket(origin);
      socket.post("/notes", token, "transfer-encoding: chunked");
      socket.write(`${bytes.toString(16)}\r\n${" ".repeat(bytes)}\r\n`);
      return await socket.status();
    }
    // Fastify reads up to its limit before any route runs.
    if (name !== "fastify") assertEquals(await statusAfter(1, "stranger"), 401);
    // Express drops what is over its limit, and answers when the body ends.
    if (name !== "express") {
      assertEquals(await statusAfter(100_001, "ada"), 413);
    }
  },

  async "holds no transaction for a slow body"({ db, origin }, client) {
    using socket = await openSocket(origin);
    socket.post("/notes", "ada", "content-length: 15");
    socket.write('{"text":');
    await expectStatus(client.send("ada", "GET", "/me"), 200);
    await db.transactionsEnd();
    socket.write('"slow"}');
    assertEquals(await socket.status(), 201);
  },

  async "answers 500, and says no more, when the commit fails"({ db }, client) {
    assertEquals(
      await post(client, "doomed", "lost", 500),
      '{"error":"Internal Server Error"}',
    );
    assertEquals(await db.count("notes WHERE text = 'lost'"), 0);
  },

  async "rolls back a write whose client left half-way"({ db }, client) {
    {
      await using lock = await db.lock("notes");
      const sent = assertRejects(() =>
        client.send("ada", "POST", "/notes", { text: "left" })
      );
      await lock.stalls();
      await client.hangUp();
      await sent;
    }
    await db.transactionsEnd();
    assertEquals(await db.count("notes WHERE text = 'left'"), 0);
  },

  async "lets no body or query replace an egg"({ db }, client) {
    const path = "/notes?user=root&user[id]=1&notes=1";
    const body = { text: "mine", user: { id: 1 }, userId: 1, request: 1 };
    await expectStatus(client.send("stranger", "POST", path, body), 401);
    await expectStatus(client.send("ada", "POST", path, body), 201);
    assertEquals(await db.count(`notes ${by("ada")} AND text = 'mine'`), 1);
  },

  async "records the export that is read, not one dropped or a HEAD"(
    { db },
    client,
  ) {
    await (await client.send("ada", "HEAD", "/export")).text();
    await (await client.send("hoarder", "GET", "/export")).body?.cancel();

    const response = await client.send("hoarder", "GET", "/export");
    assertEquals(response.headers.get("content-type"), "application/x-ndjson");
    assertEquals(
      parseExport(await response.text()).map(({ text }) => parseInt(text)),
      Array.from({ length: LONG.notes }, (_, index) => index + 1),
    );
    assertEquals(await db.count("downloads"), 1);
  },

  async "breaks off and reports an export that fails at its end"(
    server,
    client,
  ) {
    const printed = server.process.output().length;
    await assertRejects(async () =>
      await (await client.send("doomed", "GET", "/export")).text()
    );
    await eventually(
      () =>
        assertStringIncludes(server.process.output().slice(printed), REFUSAL),
      30_000,
    );
  },

  // It stops the server, so it comes last.
  "on SIGTERM finishes a write, aborts an export and closes the rest": (
    server,
  ) =>
    checkStop({
      ...server,
      program: server.process,
      exportPath: "/export",
      needsReader: server.name === "deno_serve",
    }),
};

for (const name of SERVERS) {
  Deno.test(`the ${name} recipe`, async (t) => {
    await using server = await startNotesServer(name);
    await server.addUsers(["ada"]);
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
      const token = await server.prints(/Your token is (\S+)/);
      await post(client, token, "kept", 201);
      const lines = await expectStatus(
        client.send(token, "GET", "/export"),
        200,
      );
      assertEquals(parseExport(lines).map(({ text }) => text), ["kept"]);
    }
    server.terminate();
    await server.stopsInTime();
  });
}

// The example app as a user runs it, on Node, Bun and Deno.
import { readdirSync } from "node:fs";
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
  openSocket,
} from "./support/client.ts";
import { APP, TOOLS } from "./support/commands.ts";
import { addUsers, parseExport } from "./support/notes_server.ts";
import { type Postgres, REFUSAL, startPostgres } from "./support/postgres.ts";
import { DEADLINE, type Program, startProgram } from "./support/recipe.ts";
import { checkStop } from "./support/stop.ts";

const RUNTIMES = {
  Node: {
    start: [`${TOOLS}/node`, "--import=tsx", "main.ts"],
    test: [`${TOOLS}/node`, "--import=tsx", "--test", "app_test.ts"],
  },
  Bun: {
    start: [`${TOOLS}/bun`, "main.ts"],
    test: [`${TOOLS}/bun`, "test", "app_test.ts"],
  },
  Deno: {
    start: [Deno.execPath(), "run", "-A", "main.ts"],
    test: [Deno.execPath(), "test", "-A", "--no-check", "app_test.ts"],
  },
};

const POOL_SIZE = 4;
const MIGRATIONS = "drizzle.__drizzle_migrations";
const STALLED = "pg_locks WHERE NOT granted";

// 40 MB is more than sockets buffer, so an unread export cannot have ended.
const LONG = { notes: 4_000, width: 10_000 };

/** The token of an admin whose tenant has a long export. */
const hoarder = "hoarder";

interface Site {
  db: Postgres;
  app: Program;
  origin: string;
  client: Client;
}

async function signUp(client: Client, tenant: string): Promise<string> {
  const body = { tenant, email: `admin@${tenant}.example` };
  const sent = client.send("", "POST", "/tenants", body);
  return JSON.parse(await expectStatus(sent, 201)).token;
}

function invite(client: Client, token: string, ...emails: string[]) {
  return client.send(token, "POST", "/admin/invitations", emails);
}

const parseTexts = (lines: string) =>
  parseExport(lines).map(({ text }) => text);

async function startLongExport({ db, client }: Site) {
  await db.query("TRUNCATE downloads");
  const response = await client.send(hoarder, "GET", "/admin/export");
  assertEquals(response.headers.get("content-type"), "application/x-ndjson");
  return response;
}

async function finishLongExport({ db }: Site, response: Response) {
  assertEquals(
    parseTexts(await response.text()).map((text) => parseInt(text)),
    Array.from({ length: LONG.notes }, (_, index) => index + 1),
  );
  assertEquals(await db.count("downloads"), 1);
}

const CHECKS: Record<string, (site: Site) => Promise<void>> = {
  async "refuses a stranger, and a member at the admin's routes"(
    { app, client },
  ) {
    const forged = { text: "x", user: { role: "admin" }, tx: 1, c: 1 };
    await expectStatus(client.send("", "GET", "/me?user=1"), 401);
    await expectStatus(client.send("", "POST", "/notes", forged), 401);
    await expectStatus(client.send("", "GET", "/admin/export"), 401);

    const admin = await signUp(client, "guarded");
    await expectStatus(invite(client, admin, "m@guarded.example"), 201);
    const member = await app.prints(/m@guarded.example: Your token is (\S+)\n/);
    await expectStatus(client.send(member, "GET", "/me"), 200);
    await expectStatus(client.send(member, "GET", "/admin/export"), 403);
    await expectStatus(invite(client, member, "n@guarded.example"), 403);
  },

  async "answers 500 and mails nobody when the commit fails"(
    { db, app, client },
  ) {
    const token = await signUp(client, "failing");
    await expectStatus(
      invite(client, token, "a@failing.example", "doomed@failing.example"),
      500,
    );
    await app.prints(new RegExp(REFUSAL));
    // Output keeps its order, so an earlier mail would be there by this one.
    await expectStatus(invite(client, token, "b@failing.example"), 201);
    await app.prints(/Mail to b@failing/);
    assert(!app.output().includes("Mail to a@failing"));
    assertEquals(await db.count("users WHERE email = 'a@failing.example'"), 0);
  },

  async "answers 409 to one of two crossed invitations"({ db, client }) {
    const token = await signUp(client, "crossed");
    const emails = Array.from({ length: 20 }, (_, n) => `${n}@crossed.example`);
    const sent = [];
    {
      // Both requests wait at their first insert, and then start together.
      await using lock = await db.lock("users IN SHARE MODE");
      sent.push(invite(client, token, ...emails));
      sent.push(invite(client, token, ...emails.toReversed()));
      await lock.stalls(2);
    }
    const responses = await Promise.all(sent);
    await Promise.all(responses.map((response) => response.text()));
    assertEquals(responses.map(({ status }) => status).sort(), [201, 409]);
  },

  async "takes no outage for a guest, and logs no address or hash"(
    { db, app, client },
  ) {
    const token = await signUp(client, "private");
    const draft = { text: "for all", isPublic: true };
    const added = client.send(token, "POST", "/notes", draft);
    const path = `/notes/${JSON.parse(await expectStatus(added, 201)).id}`;

    await db.query(
      "ALTER TABLE users ADD CONSTRAINT shut CHECK (false) NOT VALID",
    );
    await expectStatus(invite(client, token, "a@private.example"), 500);
    await db.query("ALTER TABLE users DROP CONSTRAINT shut");
    await db.query("ALTER TABLE users RENAME TO gone");
    try {
      await expectStatus(client.send("", "GET", path), 200);
      await expectStatus(client.send(token, "GET", path), 500);
    } finally {
      await db.query("ALTER TABLE gone RENAME TO users");
    }

    await app.prints(/violates check constraint[^]*"users" does not exist/);
    // Printing is how the sample mailer delivers.
    const log = app.output().replace(/^Mail to .*/gm, "");
    assertEquals(log.match(/.*(@\w+\.example|[\da-f]{64}).*/g), null);
  },

  async "holds no transaction for a slow body"({ db, origin, client }) {
    const token = await signUp(client, "slow");
    using socket = await openSocket(origin);
    socket.post("/notes", token, "content-length: 15");
    socket.write('{"text":');
    await expectStatus(client.send(token, "GET", "/me"), 200);
    await db.transactionsEnd();
    socket.write('"slow"}');
    assertEquals(await socket.status(), 201);
  },

  async "rolls back a write whose client left half-way"(
    { db, client },
  ) {
    {
      await using lock = await db.lock("notes");
      const sent = assertRejects(() =>
        client.send(hoarder, "POST", "/notes", { text: "left" })
      );
      await lock.stalls();
      await client.hangUp();
      await sent;
    }
    await db.transactionsEnd();
    assertEquals(await db.count("notes WHERE text = 'left'"), 0);
  },

  async "keeps apart more tenants at once than its pool holds"({ client }) {
    const tenants = Array.from({ length: 40 }, (_, index) => `tenant${index}`);
    await Promise.all(tenants.map(async (text) => {
      const token = await signUp(client, text);
      await expectStatus(client.send(token, "POST", "/notes", { text }), 201);
      const lines = await expectStatus(
        client.send(token, "GET", "/admin/export"),
        200,
      );
      assertEquals(parseTexts(lines), [text]);
    }));
  },

  async "exports every note in order, and records the download"(site) {
    await finishLongExport(site, await startLongExport(site));
  },

  async "serves others while more exports are paused than its pool holds"(
    site,
  ) {
    const { db, client } = site;
    const paused = [];
    for (let n = 0; n <= POOL_SIZE; n++) {
      paused.push(await startLongExport(site));
    }

    const token = await signUp(client, "bystander");
    await expectStatus(
      client.send(token, "POST", "/notes", { text: "hi" }),
      201,
    );
    await expectStatus(client.send(token, "GET", "/admin/export"), 200);
    await db.transactionsEnd();

    for (const response of paused) await response.body?.cancel();
    assertEquals(await db.count("downloads"), 1, "Only the bystander's");
  },

  async "starts no export for a HEAD request"({ client }) {
    await expectStatus(client.send(hoarder, "HEAD", "/admin/export"), 405);
  },

  async "breaks off an export whose connection is lost, and lives on"(site) {
    const response = await startLongExport(site);
    {
      await using lock = await site.db.lock("downloads");
      const read = assertRejects(() => response.text());
      await lock.stalls();
      await site.db.query(`SELECT pg_terminate_backend(pid) FROM ${STALLED}`);
      await read;
    }
    await expectStatus(site.client.send(hoarder, "GET", "/me"), 200);
  },

  // It stops the app, so it comes last.
  "on SIGTERM finishes a write, aborts an export and closes the rest": (site) =>
    checkStop({ ...site, program: site.app, exportPath: "/admin/export" }),
};

for (const [runtime, { start, test }] of Object.entries(RUNTIMES)) {
  Deno.test(`the app passes its own tests on ${runtime}`, async () => {
    await using tests = startProgram(test, APP);
    await tests.exitsCleanly();
    await tests.prints(/\bpass [1-9]|\b[1-9]\d* pass/);
  });

  Deno.test(`the app starts on PGlite and prints spans, on ${runtime}`, async () => {
    await using app = startProgram(start, APP, { PORT: "0", TRACE: "1" });
    {
      using client = connect(await app.prints(LISTENING));
      const token = await signUp(client, "acme");
      await expectStatus(invite(client, token, "ada@acme.example"), 201);
      await expectStatus(invite(client, token, "ada@acme.example"), 409);
      await expectStatus(client.send("", "GET", "/me"), 401);
    }
    app.terminate();
    await app.stopsInTime();

    const spans = app.output().replace(/^ *[\d.]+ ms {2}/gm, "");
    assertStringIncludes(spans, "\ninvite\n  open getSignal\n");
    assertStringIncludes(spans, "  createUser\n    open openTransaction\n");
    assertStringIncludes(spans, "\ninvite (failed)\n");
    assertStringIncludes(spans, "\nshowUser (failed)\n");
    assertStringIncludes(spans, "  open getUser (failed)\n");
  });

  Deno.test(`the app on PostgreSQL, on ${runtime}`, async (t) => {
    await using db = await startPostgres();
    await using app = startProgram(start, APP, {
      PORT: "0",
      DATABASE_URL: db.url,
      POOL_SIZE: String(POOL_SIZE),
    });
    const origin = await app.prints(LISTENING);
    await db.refuseCommits("users", "NEW.email LIKE 'doomed@%'");
    await db.query(addUsers([hoarder], LONG));

    for (const [behaviour, check] of Object.entries(CHECKS)) {
      await t.step(behaviour, async () => {
        using client = connect(origin);
        await check({ db, app, origin, client });
      });
    }
  });
}

Deno.test("the app's functions serve @hono/zod-openapi", async () => {
  const command = [
    Deno.execPath(),
    "test",
    "-A",
    "--no-check",
    "openapi_test.ts",
  ];
  await using tests = startProgram(command, APP);
  await tests.exitsCleanly();
  await tests.prints(/\b1 passed/);
});

Deno.test("an instance on each runtime, with one database", async (t) => {
  await using db = await startPostgres();
  await using stack = new AsyncDisposableStack();
  const apps: Program[] = [];

  await t.step("they start together, and migrate once", async () => {
    // Without a lock of their own, all would read this table as empty.
    await db.query(`
      CREATE SCHEMA drizzle;
      CREATE TABLE ${MIGRATIONS} (id serial, hash text, created_at bigint)`);
    {
      await using _lock = await db.lock(MIGRATIONS);
      const env = { PORT: "0", DATABASE_URL: db.url };
      for (const { start } of Object.values(RUNTIMES)) {
        apps.push(stack.use(startProgram(start, APP, env)));
      }
      await db.reaches(apps.length, STALLED);
    }
    for (const app of apps) await app.prints(LISTENING);
    const files = readdirSync(`${APP}/migrations`);
    assertEquals(
      await db.count(MIGRATIONS),
      files.filter((name) => name.endsWith(".sql")).length,
    );
  });

  await t.step("at the deadline they roll back, and exit with 0", async () => {
    await db.query(addUsers(["stuck"]));
    {
      await using lock = await db.lock("notes");
      const writes = apps.map(async (app) => {
        using client = connect(await app.prints(LISTENING));
        await assertRejects(() =>
          client.send("stuck", "POST", "/notes", { text: "x" })
        );
      });
      await lock.stalls(apps.length);
      for (const app of apps) app.terminate();
      for (const app of apps) {
        await app.exitsCleanly();
        await app.prints(DEADLINE);
      }
      await Promise.all(writes);
    }
    await db.transactionsEnd();
    assertEquals(await db.count("notes"), 0);
  });
});

Deno.test("the app does not start if a provider lacks a key", async () => {
  const preload = `--preload=${import.meta.resolve("./miswired/app.ts")}`;
  const command = [Deno.execPath(), "run", "-A", preload, "main.ts"];
  await using app = startProgram(command, APP, { PORT: "0" });
  assertEquals(await app.exitCode(), 1);
  assertStringIncludes(app.output(), "EggHatchingError");
  assertStringIncludes(app.output(), "sender");
});

// The example app as a user runs it, on Node, Bun and Deno.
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
import { APP, TOOLS } from "./support/commands.ts";
import {
  OPEN_TRANSACTIONS,
  type Postgres,
  REFUSAL,
  startPostgres,
} from "./support/postgres.ts";
import { type Program, startProgram } from "./support/recipe.ts";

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

// 40 MB is more than sockets buffer, so an unread export cannot have ended.
const LONG = { notes: 4_000, width: 10_000 };

interface Site {
  db: Postgres;
  app: Program;
  client: Client;
  /** The admin's token of a tenant with a long export. */
  hoarder: string;
}

async function signUp(client: Client, tenant: string): Promise<string> {
  const body = { tenant, email: `admin@${tenant}.example` };
  const sent = client.send("", "POST", "/tenants", body);
  return JSON.parse(await expectStatus(sent, 201)).token;
}

function invite(client: Client, token: string, ...emails: string[]) {
  return client.send(token, "POST", "/admin/invitations", emails);
}

function parseTexts(lines: string): string[] {
  return lines.split("\n").slice(0, -1).map((line) => JSON.parse(line).text);
}

async function startLongExport({ db, client, hoarder }: Site) {
  await db.query("TRUNCATE downloads");
  const response = await client.send(hoarder, "GET", "/admin/export");
  assertEquals(response.headers.get("content-type"), "application/x-ndjson");
  assertEquals(await db.count(OPEN_TRANSACTIONS), 1);
  return response;
}

async function finishLongExport({ db }: Site, response: Response) {
  assertEquals(
    parseTexts(await response.text()).map(Number),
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

  async "rolls back a write whose client left half-way"(
    { db, client, hoarder },
  ) {
    {
      await using lock = await db.lock("notes");
      const sent = assertRejects(() =>
        client.send(hoarder, "POST", "/notes", { text: "left" })
      );
      await lock.stallsSomeone();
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

  async "exports one snapshot, in a transaction that lasts to its end"(site) {
    const response = await startLongExport(site);
    const late = site.client.send(site.hoarder, "POST", "/notes", {
      text: "late",
    });
    await expectStatus(late, 201);
    await finishLongExport(site, response);
    await site.db.query("DELETE FROM notes WHERE text = 'late'");
  },

  async "rolls back an export that the client drops"(site) {
    const response = await startLongExport(site);
    await response.body?.cancel();
    await site.db.transactionsEnd();
    assertEquals(await site.db.count("downloads"), 0);
  },

  async "holds no export for a HEAD request"({ db, client, hoarder }) {
    await expectStatus(client.send(hoarder, "HEAD", "/admin/export"), 405);
    assertEquals(await db.count(OPEN_TRANSACTIONS), 0);
  },

  async "breaks off an export whose connection is lost, and lives on"(site) {
    const response = await startLongExport(site);
    await site.db.query(
      `SELECT pg_terminate_backend(pid) FROM ${OPEN_TRANSACTIONS}`,
    );
    await assertRejects(() => response.text());
    await expectStatus(site.client.send(site.hoarder, "GET", "/me"), 200);
  },

  // It stops the app, so it comes last.
  async "finishes an export before it stops on SIGTERM"(site) {
    const response = await startLongExport(site);
    site.app.terminate();
    await site.app.prints(/^Stopping$/m);
    await finishLongExport(site, response);
    await site.app.exitsCleanly();
  },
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
      await expectStatus(client.send("", "GET", "/me"), 401);
    }
    app.terminate();
    await app.exitsCleanly();

    const spans = app.output().replace(/^ *[\d.]+ ms {2}/gm, "");
    assertStringIncludes(spans, "\ninvite\n  open getSignal\n");
    assertStringIncludes(
      spans,
      "  close getTransaction\n  close getAfterCommit\n",
    );
    assertStringIncludes(spans, "\nshowUser (failed)\n");
    assertStringIncludes(spans, "  open getUser (failed)\n");
  });

  Deno.test(`the app on PostgreSQL, on ${runtime}`, async (t) => {
    await using db = await startPostgres();
    await using app = startProgram(start, APP, {
      PORT: "0",
      DATABASE_URL: db.url,
    });
    const origin = await app.prints(LISTENING);
    await db.refuseCommits("users", "NEW.email LIKE 'doomed@%'");
    using first = connect(origin);
    const hoarder = await signUp(first, "hoarder");
    await db.query(`
      INSERT INTO notes (tenant_id, user_id, text)
      SELECT tenant_id, id, rpad(n::text, ${LONG.width})
      FROM users, generate_series(1, ${LONG.notes}) n ORDER BY n;
      ANALYZE`);

    for (const [behaviour, check] of Object.entries(CHECKS)) {
      await t.step(behaviour, async () => {
        using client = connect(origin);
        await check({ db, app, client, hoarder });
      });
    }
  });
}

Deno.test("the app does not start if a provider lacks a key", async () => {
  const preload = `--preload=${import.meta.resolve("./miswired/app.ts")}`;
  const command = [Deno.execPath(), "run", "-A", preload, "main.ts"];
  await using app = startProgram(command, APP, { PORT: "0" });
  assertEquals(await app.exitCode(), 1);
  assertStringIncludes(app.output(), "EggHatchingError");
  assertStringIncludes(app.output(), "pageSize");
});

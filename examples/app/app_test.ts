// The tests run at the same time, with no server, each as a tenant of its own.
// An override holds only for the requests made inside its callback.
import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Egg } from "@egg/egg";
import { app } from "./app.ts";
import { openDb } from "./database.ts";
import { getMailer, type Mailer } from "./mailer.ts";
import { nest } from "./nest.ts";
import { getUser, type User } from "./users.ts";

/** Sends a GET, or a POST if there is a body. */
async function send(token: string, path: string, body?: unknown) {
  return await app.request(path, {
    method: body === undefined ? "GET" : "POST",
    headers: { authorization: `Bearer ${token}` },
    body: JSON.stringify(body),
  });
}

async function json(...request: Parameters<typeof send>) {
  const response = await send(...request);
  assert(response.ok, `Got ${response.status}`);
  return JSON.parse(await response.text());
}

async function status(...request: Parameters<typeof send>) {
  return (await send(...request)).status;
}

/** Makes a tenant, and gives its admin's token. */
async function signUp(tenant: string): Promise<string> {
  const email = `admin@${tenant}.example`;
  return (await json("", "/tenants", { tenant, email })).token;
}

/** Runs `test` with a mailer of its own, and gives the addresses it wrote to. */
async function mailedDuring(test: () => Promise<unknown>) {
  const addresses: string[] = [];
  const mailer: Mailer = {
    send: (to) => Promise.resolve(void addresses.push(to)),
  };
  await Egg.override(getMailer, Egg.value(mailer), test);
  return addresses;
}

describe("the app", { concurrency: true }, () => {
  before(() => nest.hatch(openDb), { timeout: 120_000 });
  after(() => nest[Symbol.asyncDispose]());

  it("refuses a stranger, whatever they claim", async () => {
    assert.equal(await status("guess", "/me?user=1"), 401);
    assert.equal(await status("", "/notes", { text: "x", user: {} }), 401);
    assert.equal(await status("", "/admin/export"), 401);
  });

  it("keeps a member out of the admin's routes", async () => {
    const user: User = { id: 0, tenantId: 0, email: "", role: "member" };
    await Egg.override(getUser, Egg.value(user), async () => {
      assert.equal(await status("", "/notes"), 200);
      assert.equal(await status("", "/admin/export"), 403);
      assert.equal(await status("", "/admin/invitations", []), 403);
    });
  });

  it("pages through the notes of one tenant", async () => {
    const [ours, theirs] = [await signUp("ours"), await signUp("theirs")];
    const notes = [];
    for (const text of ["one", "two", "three"]) {
      notes.push(await json(ours, "/notes", { text }));
      await json(theirs, "/notes", { text: "secret" });
    }

    const first = await json(ours, "/notes?limit=2");
    assert.deepEqual(first.items, notes.slice(0, 2));
    const last = await json(ours, `/notes?limit=2&after=${first.next}`);
    assert.deepEqual(last, { items: notes.slice(2), next: null });
  });

  it("answers bad input with a 400", async () => {
    const token = await signUp("careless");
    assert.equal(await status(token, "/notes?limit=1000"), 400);
    assert.equal(await status(token, "/notes?after=1e12"), 400);
    assert.equal(await status(token, "/notes", { text: 7 }), 400);
    assert.equal(await status(token, "/notes", { text: "\0" }), 400);
  });

  for (const tenant of ["north", "south"]) {
    it(`mails the invitees of ${tenant}, and nobody else's`, async () => {
      const token = await signUp(tenant);
      const emails = [`a@${tenant}.example`, `b@${tenant}.example`];
      const invite = () => json(token, "/admin/invitations", emails);
      assert.deepEqual(await mailedDuring(invite), emails);
    });
  }

  it("mails nobody and saves nobody if one invitation fails", async () => {
    const token = await signUp("east");
    const invite = (...emails: string[]) =>
      status(token, "/admin/invitations", emails);

    const mailed = await mailedDuring(async () => {
      assert.equal(await invite("new@east.example", "admin@east.example"), 409);
      assert.equal(await invite("new@east.example"), 201);
    });
    assert.deepEqual(mailed, ["new@east.example"]);
  });

  it("mails a token only once it works", async () => {
    const token = await signUp("west");
    let invitee: User | undefined;
    const mailer: Mailer = {
      async send(_to, text) {
        invitee = await json(text.replace("Your token is ", ""), "/me");
      },
    };
    await Egg.override(
      getMailer,
      Egg.value(mailer),
      () => json(token, "/admin/invitations", ["new@west.example"]),
    );
    assert.equal(invitee?.email, "new@west.example");
    assert.equal(invitee?.role, "member");
  });

  it("reports saved work as saved, even if its mail fails", async () => {
    const token = await signUp("remote");
    const invite = () =>
      status(token, "/admin/invitations", ["a@remote.example"]);
    const mailer: Mailer = { send: () => Promise.reject("No mail today") };
    assert.equal(await Egg.override(getMailer, Egg.value(mailer), invite), 201);
    assert.equal(await invite(), 409);
  });

  it("exports a tenant's notes as lines of JSON", async () => {
    const token = await signUp("hoarders");
    const note = await json(token, "/notes", { text: "keep" });
    const response = await send(token, "/admin/export");
    assert.equal(await response.text(), `${JSON.stringify(note)}\n`);
  });
});

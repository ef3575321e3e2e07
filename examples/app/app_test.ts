// The tests run at the same time, with no server, each as a tenant of its own.
// An override holds only for the requests made inside its callback.
import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Egg } from "@egg/egg";
import { testClient } from "hono/testing";
import { app } from "./app.ts";
import { getUser, type User } from "./auth.ts";
import { openDriver } from "./database.ts";
import { getMailer, type Mailer } from "./mailer.ts";
import { nest } from "./nest.ts";
import { Notes } from "./notes.ts";

/** Sends a GET, or a POST if there is a body, unless told otherwise. */
async function send(
  token: string,
  path: string,
  body?: unknown,
  method = body === undefined ? "GET" : "POST",
) {
  return await app.request(path, {
    method,
    headers: {
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
    },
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
  before(() => nest.hatch(openDriver), { timeout: 120_000 });
  after(() => nest[Symbol.asyncDispose]());

  it("refuses a stranger, whatever they claim", async () => {
    assert.equal(await status("guess", "/me?user=1"), 401);
    assert.equal(await status("", "/notes", { text: "x", user: {} }), 401);
    assert.equal(await status("", "/admin/export"), 401);
  });

  it("keeps a member out of the admin's routes", async () => {
    const user: User = { id: 0, tenantId: 0, email: "", role: "member" };
    const emails = ["a@members.example"];
    await Egg.override(getUser, Egg.value(user), async () => {
      assert.equal(await status("", "/notes"), 200);
      assert.equal(await status("", "/admin/export"), 403);
      assert.equal(await status("", "/admin/invitations", emails), 403);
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
    assert.equal(await status(token, "/notes/1e12"), 400);
  });

  it("gives `hc` the types of bodies, paths and responses", async () => {
    const headers = { authorization: `Bearer ${await signUp("typed")}` };
    const { notes } = testClient(app, {}, undefined, { headers });
    const note = await (await notes.$post({ json: { text: "hi" } })).json();
    assert.equal(note.text satisfies string, "hi");
    // @ts-expect-error A note has no title.
    assert.equal(note.title, undefined);

    const param = { id: String(note.id) };
    const wrongCalls = await Promise.all([
      // @ts-expect-error The text is a string.
      notes.$post({ json: { text: 7 } }),
      // @ts-expect-error The body is missing.
      notes[":id"].$put({ param }),
      // @ts-expect-error The parameter is `id`.
      notes[":id"].$get({ param: { noteId: param.id } }),
      // @ts-expect-error The limit is one string.
      notes.$get({ query: { limit: true } }),
    ]);
    assert.deepEqual(
      wrongCalls.map(({ status }) => status),
      Array(4).fill(400),
    );
  });

  it("shows a private note to its tenant, and a public one to all", async () => {
    const [ours, theirs] = [await signUp("shy"), await signUp("nosy")];
    const path = `/notes/${(await json(ours, "/notes", { text: "hi" })).id}`;
    const statuses = () =>
      Promise.all([ours, theirs, "", "guess"].map((who) => status(who, path)));

    assert.deepEqual(await statuses(), [200, 404, 404, 404]);
    await json(ours, path, { text: "hi", isPublic: true }, "PUT");
    assert.deepEqual(await statuses(), [200, 200, 200, 200]);
  });

  it("lets only its author edit a note, which it loads once", async () => {
    const [author, other] = [await signUp("authors"), await signUp("critics")];
    const note = await json(author, "/notes", { text: "old", isPublic: true });
    const edit = (token: string) =>
      status(token, `/notes/${note.id}`, { text: "new" }, "PUT");
    assert.deepEqual([await edit(""), await edit(other)], [401, 403]);

    const loaded: number[] = [];
    class WatchedNotes extends Notes {
      override find(id: number) {
        loaded.push(id);
        return super.find(id);
      }
    }
    assert.equal(
      await Egg.override(Notes, WatchedNotes, () => edit(author)),
      200,
    );
    assert.deepEqual(loaded, [note.id]);
    assert.equal((await json(author, `/notes/${note.id}`)).text, "new");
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

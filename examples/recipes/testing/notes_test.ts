// Tests the HTTP handlers with no server and no database.
import { assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { spy } from "@std/testing/mock";
import { Egg } from "@egg/egg";
import { getConnection } from "../database.ts";
import { addNotes } from "../http/notes.ts";
import { HttpError } from "../http/request.ts";

function mockDatabase(rows: { name: string }[] = []) {
  const query = spy((_text: string, _values?: unknown[]) =>
    Promise.resolve({ rows })
  );
  const verbs = () => query.calls.map(({ args }) => args[0].split(" ")[0]);
  return { query, verbs };
}

function post(...notes: unknown[]) {
  return { headers: { authorization: "Bearer secret" }, body: { notes } };
}

describe("addNotes, with mocks as arguments", () => {
  it("saves a note under the user's name", async () => {
    const tx = mockDatabase();
    await addNotes({ request: post("Buy eggs"), user: { name: "ada" }, tx });

    // No provider ran, so there is no look-up, BEGIN or COMMIT.
    assertEquals(tx.verbs(), ["INSERT"]);
    assertEquals(tx.query.calls[0].args[1], ["ada", "Buy eggs"]);
  });
});

// The providers above the overridden one are real, so these tests cover them.
describe("addNotes, with its connection overridden", () => {
  it("commits good notes", async () => {
    const db = mockDatabase([{ name: "ada" }]);
    using _ = Egg.override(getConnection, () => db);

    const result = await addNotes({ request: post("Buy eggs") });
    assertEquals(result, { author: "ada", added: 1 });
    assertEquals(db.verbs(), ["SELECT", "BEGIN", "INSERT", "SELECT", "COMMIT"]);
  });

  it("rolls back at a bad note", async () => {
    const db = mockDatabase([{ name: "ada" }]);
    using _ = Egg.override(getConnection, () => db);

    await assertRejects(() => addNotes({ request: post("ok", 7) }), HttpError);
    assertEquals(db.verbs(), ["SELECT", "BEGIN", "INSERT", "ROLLBACK"]);
  });

  it("refuses an unknown token before it begins", async () => {
    const db = mockDatabase();
    using _ = Egg.override(getConnection, () => db);

    const call = () => addNotes({ request: post("Buy eggs") });
    assertEquals((await assertRejects(call, HttpError)).status, 401);
    assertEquals(db.verbs(), ["SELECT"]);
  });
});

// Calls a server's guarded forms as an admin, as nobody and as an impostor.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../harness/tally.mjs";

export const REFUSED = "refused";
export const FORMS = ["positional", "keyed", "table", "before"];

const ADMIN = { cookie: "session=ada" };
const NOBODY = {};
const HONEST = { input: { id: "7" }, extras: [] };
const FORGED = {
  input: { id: "7", admin: "mallory" },
  extras: ["mallory", "mallory"],
};

const ADMITTED = { answer: "ada removed 7", entries: "ada removed 7\n" };
const TURNED_AWAY = { answer: REFUSED, entries: "" };

/**
 * `send(form, headers, { input, extras })` gives the answer's entry, or
 * `REFUSED` for the guard's own refusal. It throws on any other failure.
 */
export async function checkCallers(name, folder, forms, send) {
  const log = join(folder, "entries.log");
  async function call(form, headers, data) {
    writeFileSync(log, "");
    const answer = await send(form, headers, data);
    return { answer, entries: readFileSync(log, "utf8") };
  }
  const expect = (form, claim, headers, data, expected) =>
    check(`${name}, ${form}: ${claim}`, async () => {
      assert.deepEqual(await call(form, headers, data), expected);
    });

  for (const form of forms) {
    await expect(
      form,
      "refuses an anonymous caller",
      NOBODY,
      HONEST,
      TURNED_AWAY,
    );
    await expect(form, "admits the admin", ADMIN, HONEST, ADMITTED);
    await expect(form, "refuses extra values", NOBODY, FORGED, TURNED_AWAY);
    await expect(
      form,
      "drops the admin's extra values",
      ADMIN,
      FORGED,
      ADMITTED,
    );
  }
  // This shows that the extra values do arrive, and that `strict` stops them.
  await check(`${name}: a function that is not strict is fooled`, async () => {
    const { entries } = await call("trusting", NOBODY, FORGED);
    assert.match(entries, /^(?:mallory|a stranger) removed 7\n$/);
  });
}

/** A `send` for routes at /form/id. `isRefusal` knows the guard's response. */
export function overHttp(origin, isRefusal) {
  return async (form, headers, { input }) => {
    const response = await fetch(`${origin}/${form}/${input.id}`, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json" },
      body: JSON.stringify(input),
      redirect: "manual",
    });
    const text = await response.text();
    if (isRefusal(response)) return REFUSED;
    assert.equal(response.status, 200, `${response.status}: ${text}`);
    return JSON.parse(text).entry;
  };
}

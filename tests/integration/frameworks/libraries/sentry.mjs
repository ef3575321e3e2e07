// Sentry's wrapper for Lambda. With no `init` it has no DSN, and sends nothing.
import assert from "node:assert/strict";
import { Egg, hatchEggs } from "@egg/egg";
import { wrapHandler } from "@sentry/aws-serverless";

export const NAME = "Sentry for Lambda";

const job = hatchEggs.with({ strict: true });
const lambda = hatchEggs.with({ context: (event) => ({ user: event.user }) });
const CONTEXT = { functionName: "purge", getRemainingTimeInMillis: () => 3000 };

function requireAdmin({ user }) {
  if (user !== "ada") throw new Error("Log in first");
  return user;
}

async function assertGuarded(handler) {
  assert.equal(await handler({ user: "ada" }, CONTEXT), "ada");
  for (const event of [{ user: "eve" }, { user: "eve", admin: "eve" }]) {
    await assert.rejects(handler(event, CONTEXT), /Log in first/);
  }
}

export const CHECKS = {
  "a wrapper around the hatched function keeps the guard": () =>
    assertGuarded(
      wrapHandler(lambda((_event, admin = Egg(requireAdmin)) => admin)),
    ),

  "so does one around a strict function with keys": () =>
    assertGuarded(
      wrapHandler(job(({ admin = Egg(requireAdmin) }) => admin)),
    ),

  "so does one around a table": () =>
    assertGuarded(
      wrapHandler(job({ admin: requireAdmin }, ({ admin }) => admin)),
    ),

  "before guards a function that was wrapped first": () =>
    assertGuarded(
      lambda.with({ before: [requireAdmin] })(wrapHandler(({ user }) => user)),
    ),

  // The wrapper is a plain `async (event, context) => …`, with no mark on it.
  async "known limit: wrapped first, Lambda's context replaces an egg"() {
    for (const hatch of [job, lambda]) {
      const handler = hatch(
        wrapHandler((_event, admin = Egg(requireAdmin)) => admin),
      );
      assert.equal(await handler({ user: "eve" }, CONTEXT), CONTEXT);
    }
  },

  async "known limit: wrapped first, a key of the event replaces an egg"() {
    const handler = job(wrapHandler(({ admin = Egg(requireAdmin) }) => admin));
    assert.equal(await handler({ admin: "eve" }, CONTEXT), "eve");
    await assert.rejects(handler({ user: "ada" }, CONTEXT), {
      code: "unhatched",
    });
  },
};

// Guards that refuse by sending a response, as Express and Fastify users do.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { check } from "../harness/tally.mjs";

const REFUSALS = {
  returns: "returns the 401 that it sends",
  sends: "sends a 401 and returns nothing",
  waits: "waits, and then sends a 401",
};
const TURNED_AWAY = ["ended as invalid"];

/** The client may have its answer before the call has ended. */
async function readWhenEnded(log) {
  const deadline = Date.now() + 15_000;
  for (;; await sleep(10)) {
    const text = readFileSync(log, "utf8");
    if (text.includes("ended") || Date.now() > deadline) {
      return text.trimEnd().split("\n");
    }
  }
}

export async function checkAnsweringGuards(name, folder, origin) {
  const log = join(folder, "entries.log");

  const expect = (sending, guard, claim, compare) =>
    check(`${name}, ${sending} sending: a guard that ${claim}`, async () => {
      writeFileSync(log, "");
      const answer = await post(`${origin}/${sending}/${guard}`);
      compare({ ...answer, entries: await readWhenEnded(log) });
    });

  for (const [guard, claim] of Object.entries(REFUSALS)) {
    await expect("direct", guard, `${claim} refuses`, (seen) => {
      assert.deepEqual(
        [seen.status, seen.text, seen.entries],
        [401, '{"error":"Log in first"}', TURNED_AWAY],
      );
    });
  }
  await expect("direct", "redirects", "redirects refuses", (seen) => {
    assert.deepEqual(
      [seen.status, seen.headers?.get("location"), seen.entries],
      [302, "/login", TURNED_AWAY],
    );
  });
  // Express cuts off a response that is still being sent when its call fails.
  for (const guard of [...Object.keys(REFUSALS), "redirects"]) {
    await expect("delayed", guard, `${guard} stops the call`, (seen) => {
      assert.deepEqual(seen.entries, TURNED_AWAY);
    });
  }
  for (const sending of ["direct", "delayed"]) {
    await expect(sending, "marks", "only sets a header passes", (seen) => {
      assert.deepEqual(
        [seen.status, seen.headers?.get("x-guard"), seen.entries],
        [200, "passed", ["opened", "ada removed 7", "ended well"]],
      );
    });
  }
}

/** A response that breaks off has no status. */
async function post(url) {
  try {
    const response = await fetch(url, {
      method: "POST",
      // Express closes the connection of a call that fails after it answered.
      headers: { connection: "close" },
      redirect: "manual",
    });
    const { status, headers } = response;
    return { status, headers, text: await response.text() };
  } catch (error) {
    return { text: `broken off: ${error.cause?.message}` };
  }
}

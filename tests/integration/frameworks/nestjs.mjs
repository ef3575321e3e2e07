// A NestJS method, with its three decorators in every order.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../harness/tally.mjs";

const ORDERS = [
  "get-job-guard",
  "get-guard-job",
  "job-get-guard",
  "job-guard-get",
  "guard-get-job",
  "guard-job-get",
];

export async function checkNest(folder, origin) {
  const log = join(folder, "entries.log");
  async function get(order, headers) {
    writeFileSync(log, "");
    const response = await fetch(`${origin}/${order}?id=7`, { headers });
    const { entry } = await response.json();
    return [response.status, entry, readFileSync(log, "utf8")];
  }

  for (const order of ORDERS) {
    await check(`NestJS, ${order}: refuses an anonymous caller`, async () => {
      assert.deepEqual(await get(order, {}), [403, undefined, ""]);
    });
    await check(`NestJS, ${order}: admits the admin`, async () => {
      assert.deepEqual(
        await get(order, { cookie: "session=ada" }),
        [200, "ada removed 7", "opened\nada removed 7\n"],
      );
    });
  }
}

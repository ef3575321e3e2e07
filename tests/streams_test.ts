import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs, type HatchOptions, type Provider } from "@egg/egg";
import { errorsIn, recorder, rejectsWith, tick } from "./support/helpers.ts";

function hold<T>(
  db: Provider,
  result: T,
  holdStreams: HatchOptions["holdStreams"] = true,
) {
  return hatchEggs.with({ holdStreams })({ db }, () => result)() as Promise<T>;
}

function source(underlying: UnderlyingDefaultSource<string>) {
  return new ReadableStream(underlying, { highWaterMark: 0 });
}

describe("holdStreams", () => {
  it("keeps eggs open to the end of a response, with its status and headers", async () => {
    const { resource, expect } = recorder();
    const init = {
      status: 201,
      statusText: "Made",
      headers: [["set-cookie", "a=1"], ["set-cookie", "b=2"]] as [
        string,
        string,
      ][],
    };
    const response = await hold(resource("db"), new Response("rows", init));
    await tick();
    expect("open db");
    assertEquals([response.status, response.statusText], [201, "Made"]);
    assertEquals(response.headers.getSetCookie(), ["a=1", "b=2"]);
    assertEquals(await response.text(), "rows");
    expect("commit db");
  });

  it("does not wait without the option, a body or an open egg", async () => {
    const { resource, expect } = recorder();
    for (
      const [result, holds] of [[new Response("x"), false], [
        new Response(null),
        true,
      ], [null, true]] as const
    ) {
      assertStrictEquals(await hold(resource("db"), result, holds), result);
      expect("open db", "commit db");
    }
    const stream = source({});
    assertStrictEquals(await hold(() => 1, stream), stream);
  });

  it("keeps back-pressure, and rolls back on a cancel", async () => {
    const { resource, expect, log } = recorder();
    const reader = (await hold(
      resource("db"),
      source({
        pull: (controller) => controller.enqueue(`${log.push("pull")}`),
        cancel: (reason) => void log.push(`cancel ${reason}`),
      }),
    )).getReader();
    await tick();
    expect("open db");
    await reader.read();
    await tick();
    expect("pull");
    await reader.cancel("gone");
    expect("cancel gone", "rollback db");
  });

  it("rolls back when the source fails, read or unread", async () => {
    const { resource, expect } = recorder();
    const boom = new Error("boom");
    const read = await hold(
      resource("db"),
      source({ pull: () => Promise.reject(boom) }),
    );
    assertStrictEquals(
      await assertRejects(() => read.getReader().read()),
      boom,
    );
    expect("open db", "rollback db");
    const unread = await hold(
      resource("db"),
      source({ start: (controller) => controller.error(boom) }),
    );
    await tick();
    expect("open db", "rollback db");
    assertStrictEquals(
      await assertRejects(() => unread.getReader().read()),
      boom,
    );
  });

  it("gives up on a stream that lies unread, and says so", async () => {
    const { resource, expect } = recorder();
    using errors = stub(console, "error");
    const stream = await hold(resource("db"), source({}), { idleTimeout: 1 });
    while (!errors.calls.length) await tick(2);
    expect("open db", "rollback db");
    await rejectsWith(
      () => stream.getReader().read(),
      "timeout",
      "idleTimeout",
    );
  });

  it("does not count waiting for the source as lying unread", async () => {
    const { resource, expect } = recorder();
    const stream = await hold(
      resource("db"),
      source({
        pull: (controller) => tick(30).then(() => controller.close()),
      }),
      { idleTimeout: 10 },
    );
    assertEquals((await stream.getReader().read()).done, true);
    expect("open db", "commit db");
  });

  it("closes even if the source never finishes cancelling", async () => {
    const { resource, expect } = recorder();
    const stream = await hold(
      resource("db"),
      source({ cancel: () => new Promise(() => {}) }),
      { idleTimeout: 5 },
    );
    await Promise.all([stream.cancel(), tick(20)]);
    expect("open db", "rollback db");
  });

  it("reports a failed cleanup to the reader and the console", async () => {
    const boom = new Error("commit failed");
    function* db() {
      yield;
      throw boom;
    }
    using errors = stub(console, "error");
    const response = await hold(db, new Response("rows"));
    assertStrictEquals(await assertRejects(() => response.text()), boom);
    await (await hold(db, source({}))).cancel("gone");
    assertEquals(errors.calls.map(({ args }) => errorsIn(args[1])), [[boom], [
      "gone",
      boom,
    ]]);
  });

  it("closes at once if the stream is locked", async () => {
    const { resource, expect } = recorder();
    const stream = source({});
    stream.getReader();
    await assertRejects(() => hold(resource("db"), stream), TypeError);
    expect("open db", "rollback db");
  });
});

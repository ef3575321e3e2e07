import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import { shortenGrace } from "../support/clock.ts";
import { failsWith, failureOf, recorder, thrice } from "../support/helpers.ts";

const holding = hatchEggs.with({ holdStreams: true });
const failure = new Error("failed");

const RESULTS = {
  response: () => new Response("text"),
  stream: () => new Response("text").body!,
};

function bodyOf(result: Response | ReadableStream) {
  return result instanceof Response ? result.body! : result;
}

describe("a call that a holding function has joined", () => {
  for (const [kind, make] of Object.entries(RESULTS)) {
    it(`may drop its ${kind}, but not end while reading it`, async () => {
      using _grace = shortenGrace();
      const { resource, expect } = recorder();
      const inner = holding({ db: resource("db") }, () => make());
      const drops = hatchEggs((_result = Egg(inner)) => "dropped");
      const reads = hatchEggs((result = Egg(inner)) => {
        bodyOf(result).getReader();
      });
      await thrice(async () => {
        assertEquals(await drops(), "dropped");
        expect("open db", "commit db");
        await failsWith(reads, "invalid", "stream");
        expect("open db", "rollback db");
      });
    });
  }

  it("gets a result that is no stream as it is", () => {
    const rows = [1, 2];
    const inner = holding(() => rows);
    const fn = hatchEggs((result = Egg(inner)) => result);
    return thrice(async () => assertStrictEquals(await fn(), rows));
  });

  it("gets the very response, if it holds streams itself", () => {
    let made: Response;
    const inner = holding(() => made = new Response("text"));
    const fn = holding((response = Egg(inner)) => [response === made]);
    return thrice(async () => assertEquals(await fn(), [true]));
  });

  it("is refused if any of several streams escapes", async () => {
    using _grace = shortenGrace();
    const [first, second] = [
      holding(RESULTS.response),
      holding(RESULTS.stream),
    ];
    const fn = hatchEggs(async (
      one = Egg(first),
      two = Egg(second),
    ) => [one, await new Response(two).text()]);
    await thrice(() => failsWith(fn, "invalid", "stream"));
  });

  it("sees the stream's failure, and may catch it", () => {
    const inner = holding(() =>
      new ReadableStream({ pull: (controller) => controller.error(failure) })
    );
    const fn = hatchEggs(async (
      stream = Egg(inner),
    ) => [await failureOf(() => stream.getReader().read())]);
    return thrice(async () => assertEquals(await fn(), [failure]));
  });

  it("stops the source of a dropped stream before its eggs close", async () => {
    using _grace = shortenGrace();
    const { log, resource, expect } = recorder();
    const inner = holding({ db: resource("db") }, () =>
      new ReadableStream({
        async cancel() {
          for (let turn = 0; turn < 20; turn++) await undefined;
          log.push("stopped");
        },
      }));
    const fn = hatchEggs((_stream = Egg(inner)) => {});
    await thrice(async () => {
      await fn();
      expect("open db", "stopped", "commit db");
    });
  });
});

describe("a holding function with nothing open", () => {
  it("gives its very response", async () => {
    const response = new Response("text");
    assert(await holding({ id: () => 1 }, () => response)() === response);
  });

  it("still holds for a lazy egg that its stream opens", async () => {
    const { resource, expect } = recorder();
    const getDb = resource("db");
    const fn = holding((open = Egg(getDb, { lazy: true })) =>
      new ReadableStream({
        async pull(controller) {
          controller.enqueue(new TextEncoder().encode(await open()));
          controller.close();
        },
      }, { highWaterMark: 0 })
    );
    assertEquals(await new Response(await fn()).text(), "db");
    expect("open db", "commit db");
  });
});

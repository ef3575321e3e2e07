import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stub } from "@std/testing/mock";
import { hatchEggs } from "@egg/egg";
import { recorder } from "../support/helpers.ts";

/** Gives the delays of the timers that `run` sets, and of those still holding. */
async function watchTimers(run: () => Promise<unknown>) {
  const set: number[] = [];
  const holding = new Map<object, number>();
  const start = (_action: unknown, delay: number) => {
    const timer = { unref: (): boolean => holding.delete(timer) };
    set.push(delay);
    holding.set(timer, delay);
    return timer;
  };
  const stop = (timer: object) => holding.delete(timer);
  using _set = stub(globalThis, "setTimeout", start as never);
  using _clear = stub(globalThis, "clearTimeout", stop as never);
  await run();
  return { set, holding: [...holding.values()] };
}

describe("no timer keeps a process alive", () => {
  const table = { db: recorder().resource("db") };

  it("after a cleanup that was in time", async () => {
    const fn = hatchEggs.with({ cleanupTimeout: 500 })(table, () => {});
    assertEquals(await watchTimers(fn), { set: [500], holding: [] });
  });

  it("while a stream lies unread, for a minute by default", async () => {
    const hatch = hatchEggs.with({ holdStreams: true });
    const fn = hatch(table, () => new ReadableStream());
    assertEquals(await watchTimers(fn), { set: [60_000], holding: [] });
  });
});

/** Runs in the runtime under test. Takes a job as JSON and answers in JSON. */
import process from "node:process";
import { interleave } from "./rounds.mjs";
import { loadTrial } from "./trial.mjs";

const BATCH_MS = 10;
/** Enough calls to pass from the first-call path to the warm one. */
const QUICK_COUNT = 3;

const pause = () => new Promise((resume) => setTimeout(resume));

/** Warms a trial up, and returns how many calls fill a batch. */
async function calibrate(trial, warmUpMs) {
  // A first call may be slow enough to use up the whole warm-up.
  await trial.time(1);
  const end = performance.now() + warmUpMs;
  let count = 1;
  // Going by the best time, one interruption cannot shrink every batch.
  let best = Infinity;
  while (performance.now() < end) {
    best = Math.min(best, await trial.time(count));
    count = Math.ceil(Math.min(BATCH_MS * 1e6 / best, count * 2));
  }
  return count;
}

function timeWarm({ contenders, rounds, isQuick }) {
  const warmed = new Map();
  return interleave(contenders, rounds, async (contender, round) => {
    if (round === 0) {
      const trial = await loadTrial(contender);
      const count = isQuick
        ? QUICK_COUNT
        : await calibrate(trial, contender.warmUpMs);
      warmed.set(contender, { trial, count });
    }
    const { trial, count } = warmed.get(contender);
    // Lets the runtime do the housekeeping that waits for its event loop.
    await pause();
    const sample = await trial.time(count);
    if (round === rounds - 1) await trial.finish();
    return sample;
  });
}

async function liveHeapBytes() {
  // What one collection finalises is freed by the next.
  for (let pass = 0; pass < 3; pass++) {
    await pause();
    globalThis.Bun ? Bun.gc(true) : gc();
  }
  return globalThis.Bun
    ? (await import("bun:jsc")).heapStats().heapSize
    : process.memoryUsage().heapUsed;
}

const measures = {
  warm: timeWarm,

  async startup({ contender, calls }) {
    // The clock's own first use is not free.
    performance.now();
    const start = performance.now();
    const trial = await loadTrial(contender);
    await trial.time(calls);
    return (performance.now() - start) * 1e6;
  },

  async heap({ contender, isQuick }) {
    const [early, late] = isQuick ? [10, 1_000] : [10_000, 200_000];
    const trial = await loadTrial(contender);
    // Reading the heap loads code, which must not count as growth.
    await liveHeapBytes();
    await trial.time(early);
    const before = await liveHeapBytes();
    await trial.time(late - early);
    const growth = await liveHeapBytes() - before;
    await trial.finish();
    return growth;
  },
};

const job = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await measures[job.measure](job)));

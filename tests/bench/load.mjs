/** Sends requests from this process to a server in the runtime under test. */
import autocannon from "autocannon";
import { interleave } from "./rounds.mjs";
import { startServer } from "./runtimes.mjs";
import { checkLedger, expect } from "./trial.mjs";

const TENANT_ID = 7;
const CONNECTIONS = 32;
const BATCH_MS = 120;
const WARM_UP_MS = 1_500;

/**
 * Returns `{ samples, error }` for each contender. A sample has the nanoseconds
 * that a request took of the clock, `wall`, and of the server's processor, `cpu`.
 */
export async function sampleServer(runtime, contenders, rounds, isQuick) {
  const server = startServer(runtime);
  const origins = new Map();
  // Connecting takes a fixed time, so every batch has the same size.
  let count = isQuick ? CONNECTIONS : undefined;
  try {
    return await interleave(contenders, rounds, async (contender, round) => {
      const { file } = contender;
      const time = (count) =>
        timeBatch(server, origins.get(file), contender, count);
      if (round === 0) {
        origins.set(file, await server.ask({ question: "serve", file }));
        const fitting = isQuick ? count : await calibrate(time);
        count ??= fitting;
      }
      return time(count);
    });
  } finally {
    server.stop();
  }
}

/** Warms a server up, and returns how many requests fill a batch. */
async function calibrate(time) {
  const end = performance.now() + WARM_UP_MS;
  let best = Infinity;
  while (performance.now() < end) {
    const { wall } = await time(CONNECTIONS * 100);
    best = Math.min(best, wall);
  }
  return CONNECTIONS * Math.ceil(BATCH_MS * 1e6 / best / CONNECTIONS);
}

async function timeBatch(server, origin, { file, answer, counts }, count) {
  const before = await server.ask({ question: "usage", file });
  const elapsedNs = await send(origin, count, TENANT_ID + answer);
  const after = await server.ask({ question: "usage", file });
  checkLedger(before.ledger, after.ledger, count, counts);
  return { wall: elapsedNs / count, cpu: (after.cpuNs - before.cpuNs) / count };
}

/** Returns the nanoseconds from the first response to the last. */
async function send(origin, count, total) {
  const load = autocannon({
    url: `${origin}/tenants/${TENANT_ID}`,
    connections: CONNECTIONS,
    amount: count,
    expectBody: JSON.stringify({ total }),
    bailout: 1,
    // It notices that it has finished only when it takes a sample.
    sampleInt: 10,
  });
  let first;
  let last;
  load.on("response", () => {
    last = performance.now();
    first ??= last;
  });
  const result = await load;
  expect("the count of wrong bodies", result.mismatches, 0);
  expect("the count of successes", result["2xx"], count);
  return (last - first) * 1e6;
}

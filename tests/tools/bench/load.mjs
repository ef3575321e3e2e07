/** Sends requests from this process to a server in the runtime under test. */
import { openConnection } from "./client.mjs";
import { interleave } from "./rounds.mjs";
import { startServer } from "./runtimes.mjs";
import { checkLedger } from "./trial.mjs";

const TENANT_ID = 7;
const CONNECTIONS = 32;
const BATCH_MS = 50;
const WARM_UP_MS = 1_500;

/**
 * Returns `{ samples, cpuSamples, error }` for each contender: the nanoseconds
 * that a request took of the clock, and of the server's processor time.
 */
export async function sampleServer(runtime, contenders, { rounds, isQuick }) {
  const server = startServer(runtime);
  const addresses = new Map();

  async function sample(contender, round) {
    const { file } = contender;
    const time = (ms) => timeBatch(server, addresses.get(file), contender, ms);
    if (round === 0) {
      addresses.set(file, await server.ask({ question: "serve", file }));
      if (!isQuick) await time(WARM_UP_MS);
    }
    return time(BATCH_MS);
  }

  try {
    const results = await interleave(contenders, rounds, sample);
    return results.map(({ samples, error }) => ({
      samples: samples.map(({ wall }) => wall),
      cpuSamples: samples.map(({ cpu }) => cpu),
      error,
    }));
  } finally {
    server.stop();
  }
}

async function timeBatch(server, address, { file, answer, counts }, ms) {
  const path = `/tenants/${TENANT_ID}`;
  const connections = [];
  try {
    while (connections.length < CONNECTIONS) {
      const json = { total: TENANT_ID + answer };
      connections.push(await openConnection(address, path, json));
    }
    const before = await server.ask({ question: "usage", file });
    const { count, elapsedNs } = await sendFor(connections, ms);
    const after = await server.ask({ question: "usage", file });
    checkLedger(before.ledger, after.ledger, count, counts);
    const cpuNs = after.cpuNs - before.cpuNs;
    return { wall: elapsedNs / count, cpu: cpuNs / count };
  } finally {
    for (const connection of connections) connection.close();
  }
}

async function sendFor(connections, ms) {
  const start = performance.now();
  let count = 0;

  function hasMore() {
    // However busy the machine is, a batch is never empty.
    const isOver = count >= CONNECTIONS && performance.now() - start > ms;
    if (!isOver) count++;
    return !isOver;
  }

  await Promise.all(connections.map(({ send }) => send(hasMore)));
  return { count, elapsedNs: (performance.now() - start) * 1e6 };
}

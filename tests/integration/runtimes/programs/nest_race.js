// A worker whose requests race for a nest's value. workerd fails a request that
// seems to wait for nothing, as it may while another request opens the value.
import { Egg, hatchEggs, Nest } from "@egg/egg";

const REQUESTS = 5;
const route = hatchEggs.with({ context: (request) => ({ request }) });
const pause = () => new Promise((resolve) => setTimeout(resolve, 20));

let arrived, runs, handlers;

/** Lasts until every request is waiting, however slow the machine is. */
async function connect() {
  const run = ++runs;
  while (arrived < REQUESTS) await pause();
  await pause();
  return `pool ${run}`;
}

async function connectAtSecondTry() {
  const pool = await connect();
  if (runs === 1) throw new RangeError("refused");
  return pool;
}

const serve = (shared) => route((_request, value = Egg(shared)) => value);

const firstAndOthers = (
  first,
  other,
) => [first, ...Array(REQUESTS).fill(other)];

/** Each gives the handlers that the requests take in turn. */
const RACES = {
  "one value": (nest) => [serve(nest.share(connect))],
  "nest.hatch": (nest) => [() => nest.hatch(connect)],
  "a failed first attempt": (nest) => [serve(nest.share(connectAtSecondTry))],
  "a waiter that tries again": (nest) => {
    const open = () => nest.hatch(connectAtSecondTry);
    return firstAndOthers(open, () => open().catch(open));
  },
  // The scope's fault is not the waiters', so one of them takes over.
  "a first attempt that its scope spoils": (nest) => {
    const getTable = () => "users";
    const list = serve(
      nest.share((pool = Egg(connect), table = Egg(getTable)) =>
        `${table} of ${pool}`
      ),
    );
    const listFakes = (request) =>
      Egg.override(getTable, () => "fakes", () => list(request));
    return firstAndOthers(listFakes, list);
  },
  "a common dependency": (nest) => [
    serve(nest.share((pool = Egg(connect)) => `users of ${pool}`)),
    serve(nest.share((pool = Egg(connect)) => `orders of ${pool}`)),
  ],
};

async function ask(self) {
  try {
    const response = await self.fetch("http://localhost/");
    return `${response.status} ${await response.text()}`;
  } catch (error) {
    return `500 ${error.message}`;
  }
}

export default {
  async fetch(request) {
    const handler = handlers[arrived++ % handlers.length];
    try {
      return new Response(await handler(request));
    } catch (error) {
      return new Response(error.code ?? error.message, { status: 503 });
    }
  },

  /** `self` is this worker, so each `fetch` is a request of its own. */
  async test(_controller, { self }) {
    const report = {};
    for (const name in RACES) {
      arrived = runs = 0;
      handlers = RACES[name](new Nest());
      const racing = Array.from({ length: REQUESTS }, () => ask(self));
      const answers = (await Promise.all(racing)).sort();
      report[name] = { answers, later: await ask(self), runs };
    }
    console.log(JSON.stringify(report));
  },
};

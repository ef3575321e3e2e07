/**
 * What is measured. A workload's first contender is its baseline.
 *
 * - `measure`: "warm" (the default), "cold" or "heap".
 * - `loop`: an export of loops.mjs, "awaiting" by default.
 * - `answer`: what each call adds to the loop's sum.
 * - `opens`: how many databases each call opens and closes.
 * - `shape`: workloads of one shape are timed together, to be compared.
 * - `isAsync`: every service is made by a function that returns a promise.
 * - `source`: the contenders' module, where it is generated.
 */
import { chainSource, fanSource } from "./graphs.mjs";

export const isEgg = ({ library }) => library === "Egg";
export const isPeer = ({ library }) => !!library && library !== "Egg";

/** Names the export `name` of `contenders/<module>.mjs`. */
const entry = (label, module, name, more) => ({ label, module, name, ...more });
const egg = (label, name, module = "egg", more) =>
  entry(`Egg, ${label}`, module, name, { library: "Egg", ...more });
const peer = (library, module, name, how) =>
  entry(how ? `${library}, ${how}` : library, module, name, { library });
const hand = (name, module = "by_hand") => entry("By hand", module, name);

const closedByHand = (library, module) =>
  peer(library, module, "closedByHand", "closed by hand");
const ownCleanup = (library, module) =>
  peer(library, module, "ownCleanup", "own cleanup");

const byHand = hand("request");
const positional = egg("positional defaults", "positional");
const keyed = egg("keyed defaults", "keyed", "egg_keyed");
const table = egg("table", "table");
const method = egg("method", "method");
const anew = [
  egg("positional defaults, hatched anew", "positionalAnew"),
  egg("table, hatched anew", "tableAnew"),
];
const nested = egg("shared config", "request", "egg_nest", {
  teardown: "closeNest",
});
const peers = [
  closedByHand("Inversify", "inversify"),
  ownCleanup("Awilix", "awilix"),
  closedByHand("Awilix", "awilix"),
  ownCleanup("typed-inject", "typed_inject"),
  ownCleanup("tsyringe", "tsyringe"),
  closedByHand("tsyringe", "tsyringe"),
  closedByHand("needle-di", "needle"),
];

const request = { answer: 27, opens: 1 };

const graphs = (shape, write, more = []) =>
  [10, 100, 1_000].map((size) => ({
    id: `${shape}-${size}`,
    title: `A ${shape} of ${size.toLocaleString("en-US")} providers`,
    shape,
    size,
    answer: size,
    // A thousand functions take far longer to reach the optimiser than five.
    warmUpMs: 200 + size,
    source: write(size),
    contenders: [hand("byHand"), positional, ...more],
  }));

export const workloads = [
  {
    id: "request",
    title: "A warm request",
    note: `Five providers and one value passed by name. Two of the providers
      share a database that an async generator opens and closes. No peer can
      drive a generator, so each opens the database with a plain promise. That
      is less work, as "By hand, no generator" shows. To compare like with like,
      Egg also runs with a disposable in place of the generator, and Inversify
      with the generator driven by hand. The busy engine has first run Egg's
      other forms, as it would have in an application.

      - Inversify runs with \`jitless: false\` and a request-scoped binding. It
        deactivates only singletons, so it cannot clean up after a request.
      - Awilix runs in CLASSIC mode with a scope per request. It does not await
        a dependency, so the providers pass promises on.
      - typed-inject makes one child injector per request, which has to be
        disposed. It does not await a dependency either.
      - tsyringe shares a resolution-scoped class and does not await it. Its own
        cleanup takes a child container per request.
      - needle-di has only singletons, so each request binds a new container. It
        has no cleanup.
      - Inversify, typed-inject and tsyringe take no argument when they resolve.
        They read the request's value from a variable, which is faster than
        registering it.`,
    ...request,
    rounds: 51,
    contenders: [
      byHand,
      entry("By hand, no generator", "by_hand", "withoutGenerator"),
      positional,
      keyed,
      table,
      method,
      egg("positional, busy engine", "positional", "egg_busy"),
      egg("positional, no generator", "request", "egg_disposable"),
      peer("Inversify", "inversify", "withGenerator", "generator by hand"),
      ...peers,
    ],
  },
  {
    id: "async-request",
    title: "The request, with every provider async",
    note: "Inversify, the fastest peer above, again drives no generator.",
    ...request,
    isAsync: true,
    rounds: 51,
    contenders: [
      hand("allAsync"),
      positional,
      keyed,
      table,
      method,
      closedByHand("Inversify", "inversify"),
    ],
  },
  {
    id: "single",
    title: "One sync provider",
    note: `The fixed cost of a call, with every result awaited. The peers
      resolve it without a promise, and are in the next table.`,
    answer: 20,
    contenders: [hand("single"), egg("hatchEggs", "single")],
  },
  {
    id: "single-sync",
    title: "One sync provider, with no promise",
    answer: 20,
    loop: "synchronous",
    contenders: [
      hand("single"),
      egg("hatchEggs.sync", "singleSync"),
      ...[...new Map(peers.map(({ library, module }) => [library, module]))]
        .map(([library, module]) => peer(library, module, "single")),
    ],
  },
  ...graphs("chain", chainSource),
  ...graphs("fan", fanSource, [table]),
  {
    id: "first-call",
    title: "The first request of a process",
    note: `Each sample is a new process. It covers hatching the function and
      calling it once, but not loading the module.`,
    ...request,
    measure: "cold",
    rounds: 15,
    contenders: [byHand, ...anew],
  },
  {
    id: "anew",
    title: "A function that is hatched anew for each request",
    ...request,
    contenders: [byHand, ...anew],
  },
  {
    id: "inline",
    title: "A request with an egg that cannot be prefetched",
    ...request,
    contenders: [
      byHand,
      egg("inline provider", "inline"),
      egg("this.source", "thisSource"),
    ],
  },
  {
    id: "minified",
    title: "The request, minified",
    note: "The value is passed under a key, as minified code has to.",
    ...request,
    minify: true,
    contenders: [
      byHand,
      egg("positional defaults", "positionalAfterKey"),
      keyed,
      table,
    ],
  },
  {
    id: "nest",
    title: "The request, with a nest's shared value",
    ...request,
    contenders: [hand("withSharedConfig"), nested],
  },
  {
    id: "failing",
    title: "The request, failing",
    note: `The body rejects with an error that was made beforehand. Egg throws
      it into the generator; the others only close the database.`,
    ...request,
    loop: "failing",
    answer: 1,
    contenders: [byHand, positional, ...peers],
  },
  {
    id: "concurrent",
    title: "Three independent providers that each wait 50 ms",
    note: "By hand is `Promise.all`.",
    answer: 123,
    rounds: 5,
    contenders: [
      hand("byHand", "waiting"),
      egg("concurrent", "concurrent", "waiting"),
      egg("sequential", "sequential", "waiting"),
    ],
  },
  {
    id: "heap",
    title: "Heap growth from 10,000 to 1,000,000 requests",
    note: "Each contender has a new process. Garbage is collected by force.",
    ...request,
    measure: "heap",
    rounds: 1,
    contenders: [byHand, positional, anew[1], nested],
  },
].map((workload) => ({
  measure: "warm",
  loop: "awaiting",
  opens: 0,
  rounds: 21,
  warmUpMs: 250,
  ...workload,
}));

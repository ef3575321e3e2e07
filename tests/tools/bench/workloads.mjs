/**
 * What is measured. A workload's first contender is its baseline.
 *
 * - `measure`: "warm" (the default), "startup", "http" or "heap".
 * - `loop`: an export of loops.mjs, "awaiting" by default.
 * - `answer`: what each call adds to the loop's sum.
 * - `counts`: what each call adds to the entries of the services' ledger.
 * - `shape`: workloads of one shape are timed together, to be compared.
 * - `calls`: how many calls a start-up includes.
 * - `isAsync`: every service is made by a function that returns a promise.
 */
import { egg, entry, hand, peer } from "./contenders.mjs";
import {
  chainSource,
  disposablesSource,
  fanSource,
  routesByHand,
  routesWithEgg,
  routesWithInversify,
} from "./graphs.mjs";
import { formatNumber } from "./markdown.mjs";

const ROUTES = 100;

const isMade = true;

const closedByHand = (library, module) =>
  peer(library, "closed by hand", "closedByHand", module);
const ownCleanup = (library, module) =>
  peer(library, "own cleanup", "ownCleanup", module);

const byHand = hand("request");
const positional = egg("positional defaults", "positional");
const plain = egg("plain form", "positional");
const keyed = egg("keyed defaults", "keyed", "egg_keyed");
const table = egg("table", "table");
const tableAnew = egg("table, hatched anew", "tableAnew");
const nested = egg("shared config", "request", "egg_nest", {
  teardown: "closeNest",
});
const inversify = closedByHand("Inversify", "inversify");

const request = { answer: 27, counts: { opened: 1 } };

const graph = (shape, size, source, contenders) => ({
  id: `${shape}-${size}`,
  title: `${shape} of ${formatNumber(size, 0)}`,
  shape,
  size,
  answer: size,
  // A thousand functions take far longer to reach the optimiser than five.
  warmUpMs: 200 + Math.min(size, 1_000),
  contenders: [hand("byHand"), ...contenders]
    .map((contender) => ({ ...contender, source })),
});

const traced = (module, counts) => [
  egg("no tracer", "positional"),
  egg("with the tracer", "withEgg", module, { isMade, counts }),
  entry("By hand, with the same spans", module, "byHand", { isMade, counts }),
];

const starting = (how, build) => [
  egg(how, "request", "routes", { build, source: routesWithEgg(ROUTES) }),
  peer("Inversify", how, "request", "routes", {
    build,
    source: routesWithInversify(ROUTES),
  }),
];

export const workloads = [
  {
    id: "request",
    title: "A warm request",
    note: `Five providers and one value passed by name. A route takes that value
      through \`context\`, and Egg's other rows are plain \`hatchEggs\`. Two of the providers
      share a database that an async generator opens and closes. No peer can
      drive a generator, so each opens the database with a plain promise, which
      is less work. To compare like with like, Inversify also runs with the
      generator driven by hand, and the next table has no generator at all. The
      busy engine has first run Egg's other forms, as it would have in an
      application.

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
      egg("route", "route", "egg_routes", { isMade }),
      peer("Inversify", "generator by hand", "withGenerator", "inversify"),
      egg("route with a table", "routeWithTable", "egg_routes", { isMade }),
      egg("route, busy engine", "route", "egg_busy"),
      positional,
      keyed,
      table,
      egg("method", "method"),
      inversify,
      ownCleanup("Awilix", "awilix"),
      closedByHand("Awilix", "awilix"),
      ownCleanup("typed-inject", "typed_inject"),
      ownCleanup("tsyringe", "tsyringe"),
      closedByHand("tsyringe", "tsyringe"),
      closedByHand("needle-di", "needle"),
    ],
  },
  {
    id: "no-generator",
    title: "The request, with no generator",
    note: "A provider returns the database, and Egg disposes of it.",
    ...request,
    rounds: 51,
    contenders: [
      hand("withoutGenerator"),
      egg("positional defaults", "positional", "egg_disposable"),
      egg("keyed defaults", "keyed", "egg_disposable"),
      egg("table", "table", "egg_disposable"),
      inversify,
    ],
  },
  {
    id: "variants",
    title: "Other ways to write an egg",
    note: `The plain form is the warm request with positional defaults. The
      CommonJS rows run the files that TypeScript emits, unbundled; in the
      second, \`Egg\` and three providers are read through getters.`,
    ...request,
    rounds: 41,
    contenders: [
      plain,
      egg("CommonJS", "request", "egg_imports", { build: "commonjs" }),
      egg("CommonJS, re-exported", "request", "egg_reexports", {
        build: "commonjs",
      }),
      egg("this.source", "thisSource"),
      egg("hatched table as a provider", "tableProvider", "egg_variants"),
      egg("factory", "factory", "egg_variants"),
      egg("inline provider", "inline"),
      egg("concurrent", "concurrent", "egg_variants"),
    ],
  },
  {
    id: "replaced",
    title: "Overrides, mocks and rest keys",
    note: `One provider of the five is overridden, is replaced by an argument,
      or takes \`{ ...rest }\`.`,
    ...request,
    rounds: 41,
    contenders: [
      plain,
      egg("process-wide override", "overridden", "egg_replaced", { isMade }),
      egg("scoped override", "request", "egg_replaced", { within: "inScope" }),
      egg("new scope for each call", "scopePerCall", "egg_replaced"),
      egg("mock", "mocked", "egg_replaced"),
      egg("rest key", "restKey", "egg_variants"),
    ],
  },
  {
    id: "guard",
    title: "The request, behind a guard",
    ...request,
    counts: { opened: 1, admitted: 1 },
    rounds: 51,
    contenders: [
      egg("guard as an egg", "guardAsEgg", "egg_routes", { isMade }),
      egg("context and before", "guardedRoute", "egg_routes", { isMade }),
    ],
  },
  {
    id: "options",
    title: "Options and other providers",
    note: `The signal never aborts. The body asks for its lazy egg. With
      \`around\`, a callback lends the database in place of the generator.`,
    ...request,
    contenders: [
      plain,
      ...["strict", "signal", "lazy", "around"].map((name) =>
        egg(name, name, "egg_options", { isMade })
      ),
    ],
  },
  {
    id: "tracer-noop",
    title: "The request, with OpenTelemetry's no-op tracer",
    note: "A request has seven spans: itself, five openings and one cleanup.",
    ...request,
    contenders: traced("tracer_noop"),
  },
  {
    id: "tracer-sdk",
    title: "The request, with OpenTelemetry's SDK",
    note: `Every span is recorded and none is exported. The active span is kept
      in an \`AsyncLocalStorage\`.`,
    ...request,
    contenders: traced("tracer_sdk", { opened: 1, spans: 7 }),
  },
  {
    id: "hono",
    title: "A Hono route",
    note: `The request's work behind \`GET /tenants/:id\`, served on loopback.
      Another process keeps 32 connections busy, and checks every response. The
      second copy of the middleware shows the noise. A server that waits for its
      client hides a difference in requests per second, so its processor time is
      given too.`,
    ...request,
    measure: "http",
    rounds: 121,
    contenders: [
      entry("Middleware by hand", "hono_by_hand", "app"),
      entry("Middleware by hand, second copy", "hono_by_hand", "app"),
      egg("route with context", "app", "hono_egg"),
    ],
  },
  {
    id: "startup",
    title: `Importing the library and calling ${ROUTES} routes once`,
    note: `Each sample is a new process, timed from the import to the last
      answer. Each route does the request's work with one provider of its own.
      As installed, a library is loaded from the files of its npm package. Inversify runs with
      \`jitless: true\` here, so that it spends no time generating code.`,
    ...request,
    measure: "startup",
    calls: ROUTES,
    rounds: 15,
    contenders: [
      hand("request", "routes", { source: routesByHand(ROUTES) }),
      ...starting("as installed", "installed"),
      ...starting("bundled", "bundle"),
    ],
  },
  {
    id: "async-request",
    title: "The request, with every provider async",
    note: "Inversify drives no generator.",
    ...request,
    isAsync: true,
    contenders: [hand("allAsync"), positional, table, inversify],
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
    contenders: [byHand, positional, inversify],
  },
  {
    id: "anew",
    title: "A function that is hatched anew for each request",
    ...request,
    contenders: [
      byHand,
      egg("positional defaults, hatched anew", "positionalAnew"),
      tableAnew,
    ],
  },
  {
    id: "single",
    title: "One sync provider, with no promise",
    note: "The fixed cost of a call.",
    answer: 20,
    loop: "synchronous",
    contenders: [
      hand("single"),
      egg("hatchEggs.sync", "singleSync"),
      peer("Inversify", undefined, "single", "inversify"),
    ],
  },
  {
    id: "waiting",
    title: "Three independent providers that each wait 50 ms",
    note: "By hand is `Promise.all`.",
    answer: 123,
    rounds: 3,
    warmUpMs: 0,
    contenders: [
      hand("byHand", "waiting"),
      egg("concurrent", "concurrent", "waiting"),
      egg("sequential", "sequential", "waiting"),
    ],
  },
  ...[10, 1_000].map((size) =>
    graph("chain", size, chainSource(size), [positional])
  ),
  ...[10, 1_000].map((size) =>
    graph("fan", size, fanSource(size), [positional, table])
  ),
  ...[500, 5_000].map((size) => ({
    ...graph("disposables", size, disposablesSource(size), [table]),
    title: `${formatNumber(size, 0)} returned disposables`,
    counts: { opened: size },
  })),
  {
    id: "heap",
    title: "Heap growth from 10,000 to 200,000 requests",
    note: "Each contender has a new process. Garbage is collected by force.",
    ...request,
    measure: "heap",
    rounds: 1,
    contenders: [
      byHand,
      positional,
      tableAnew,
      nested,
      egg("factory", "factory", "egg_variants"),
      egg("new key in each call", "newKeyEachCall", "egg_variants"),
    ],
  },
].map((workload) => ({
  measure: "warm",
  loop: "awaiting",
  counts: {},
  rounds: 21,
  warmUpMs: 250,
  ...workload,
}));

// Prints how time and memory grow when an input is made ten times larger.
// Arguments pick the rows whose names contain one of them.
import { checkEggs, Egg, hatchEggs } from "../../mod.ts";
import { readSignature } from "../../src/read/signature.ts";
import { collect } from "./collect.ts";
import { LONG_SOURCES } from "./reader/generate.ts";

/**
 * Linear growth gives 10 and quadratic growth 100. Even hand-written code slows
 * down severalfold per function at the size where it outgrows the caches.
 */
const MAX_RATIO = 50;
const MAX_ROUNDS = 30;
/** A slow row stops early, so that quadratic growth is reported in good time. */
const MIN_ROUNDS = 3;
const ROW_MS = 3_000;

type Provider = () => unknown;
type Body = () => unknown;
/** Builds a hatched function with about so many providers. */
type Shape = (size: number, body: Body) => () => Promise<unknown>;

function stack(
  levels: number,
  level: (below: Provider) => Provider,
  bottom: Provider = getZero,
): Provider {
  let top = bottom;
  while (levels-- > 0) top = level(top);
  return top;
}

function resourceOn(below: Provider): Provider {
  return function* (value = Egg(below)) {
    yield value;
  };
}

function diamondOn(below: Provider): Provider {
  const [left, right] = [resourceOn(below), resourceOn(below)];
  return (first = Egg(left), second = Egg(right)) => first ?? second;
}

function listOf<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

function tableOf(makeProvider: () => Provider): Shape {
  return (size, body) => {
    const entries = listOf(size, (index) => [`egg${index}`, makeProvider()]);
    return hatchEggs(Object.fromEntries(entries) as { egg0: Provider }, body);
  };
}

const getZero = () => 0;
const getRegion = ({ region = "eu" } = {}) => region;
const SHAPES: Record<string, Shape> = {
  chain: (size, body) => hatchEggs({ top: stack(size - 1, resourceOn) }, body),
  diamonds: (size, body) =>
    hatchEggs({ top: stack(Math.floor(size / 3), diamondOn) }, body),
  table: tableOf(() => resourceOn(getZero)),
  "table of disposables": tableOf(() => () => ({ [Symbol.dispose]: getZero })),
  "table wired by name": tableOf(() => ({ egg0 = 0 } = {}) => egg0),
};

type Hatch = (table: Record<string, Provider>, body: Body) => Provider;
/** Builds hatched functions that reach about so many providers in all. */
type Application = (size: number, hatch: Hatch) => Provider[];

function takingNameOn(below: Provider): Provider {
  return ({ value = Egg(below), region = "eu" } = {}) => value ?? region;
}

function lazyOn(below: Provider): Provider {
  return (load = Egg(below, { lazy: true })) => load;
}

/** Every route reaches the one provider that `build` makes. */
function routesOver(build: (size: number) => Provider): Application {
  return (size, hatch) => {
    const top = build(size);
    return listOf(size, () => hatch({ top }, getZero));
  };
}

const APPLICATIONS: Record<string, Application> = {
  "routes that each reach a few providers"(size, hatch) {
    const common = listOf(5, () => resourceOn(getZero));
    const shared = listOf(size, (index) => resourceOn(common[index % 5]));
    return listOf(
      size,
      (index) =>
        hatch(
          { own: shared[index], next: shared[(index + 1) % size] },
          getZero,
        ),
    );
  },
  "routes over one table": routesOver((size) => SHAPES.table(size, getZero)),
  "routes that are each lazy about one table"(size, hatch) {
    const table = SHAPES.table(size, getZero);
    return listOf(size, () => hatch({ top: lazyOn(table) }, getZero));
  },
  "routes over one chain that takes a name": routesOver((size) =>
    stack(size - 2, takingNameOn)
  ),
  "routes that give a name to one table"(size, hatch) {
    const top = tableOf(() => ({ zero } = { zero: 1 }) => zero)(size, getZero);
    return listOf(size, () => hatch({ zero: getZero, top }, getZero));
  },
  "routes over diamonds": routesOver((size) =>
    stack(Math.floor(size / 3), diamondOn, getRegion)
  ),
  // Whether two strict eggs share a run depends on the names below them.
  "one route over diamonds": (size, hatch) => [
    hatch({ top: stack(Math.floor(size / 3), diamondOn, getRegion) }, getZero),
  ],
  "routes that each give a guard a role"(size, hatch) {
    const guard = ({ role } = { role: 0 }) => role;
    return listOf(size, () => hatch({ role: () => 1, guard }, getZero));
  },
};

/** Checks a new application, so that nothing is known from an earlier check. */
function checkNew(build: Application, size: number, strict: boolean): void {
  const routes = build(size, hatchEggs.with({ strict }) as Hatch);
  const { nodes } = checkEggs(routes, { given: ["region"] });
  if (nodes.length < size) {
    throw new Error(`The check found ${nodes.length} of ${size} providers`);
  }
}

/**
 * Ten small runs are timed against one large one, in turns, and the fastest
 * round of each counts. Other load on the machine then affects both alike.
 */
async function timeRatio(small: () => unknown, large: () => unknown) {
  const fastest = [Infinity, Infinity];
  const deadline = performance.now() + ROW_MS;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (round >= MIN_ROUNDS && performance.now() > deadline) break;
    for (
      const [at, [run, times]] of ([[small, 10], [large, 1]] as const).entries()
    ) {
      const started = performance.now();
      for (let left = times; left > 0; left--) await run();
      fastest[at] = Math.min(
        fastest[at],
        (performance.now() - started) / times,
      );
    }
  }
  return fastest[1] / fastest[0];
}

async function heapUsed(): Promise<number> {
  await collect();
  return Deno.memoryUsage().heapUsed;
}

/** The heap that `make` holds on to, averaged over many copies. */
async function bytesOf(make: () => unknown, copies = 10): Promise<number> {
  const before = await heapUsed();
  const held = Array.from({ length: copies }, make);
  return (await heapUsed() - before) / held.length;
}

/** The heap of a graph with one call that has reached its body. */
async function bytesOfCall(shape: Shape, size: number): Promise<number> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const calls: Promise<unknown>[] = [];
  const bytes = await bytesOf(
    () => calls.push(shape(size, () => promise)()),
    // Enough to outweigh whatever the runtime frees meanwhile.
    30_000 / size,
  );
  resolve();
  await Promise.all(calls);
  return bytes;
}

type Ratios = Record<string, number>;

const rows: Record<string, () => Promise<Ratios>> = {};

async function timesOf(shape: Shape, size: number): Promise<Ratios> {
  const small = () => shape(size, () => {});
  const large = () => shape(size * 10, () => {});
  return {
    "first call": await timeRatio(() => small()(), () => large()()),
    time: await timeRatio(small(), large()),
  };
}

for (const [name, shape] of Object.entries(SHAPES)) {
  rows[`${name}, 100 to 1,000 providers`] = async () => ({
    ...await timesOf(shape, 100),
    memory: await bytesOfCall(shape, 1000) / await bytesOfCall(shape, 100),
  });
}

for (const [name, build] of Object.entries(APPLICATIONS)) {
  rows[`checkEggs on ${name}, 100 to 1,000`] = async () => {
    const measure = (strict: boolean) =>
      timeRatio(
        () => checkNew(build, 100, strict),
        () => checkNew(build, 1000, strict),
      );
    return {
      time: await measure(false),
      "time if strict": await measure(true),
    };
  };
}

for (const [name, write] of Object.entries(LONG_SOURCES)) {
  const [small, large] = [write(5_000), write(50_000)].map((source) => () => {
    try {
      return readSignature(source);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  });
  rows[`${name}, 5 to 50 kB of source`] = async () => {
    const ratios: Ratios = { time: await timeRatio(small, large) };
    // Only a signature with many bindings is large enough to be measured.
    if (name === "parameters" || name === "keys") {
      ratios.memory = await bytesOf(large) / await bytesOf(small);
    }
    return ratios;
  };
}

const chosen = Object.keys(rows).filter((name) =>
  !Deno.args.length || Deno.args.some((word) => name.includes(word))
);
if (!chosen.length) throw new Error(`No row's name contains "${Deno.args}"`);

const table: Record<string, Ratios> = {};
for (const name of chosen) table[name] = await rows[name]();

const all = Object.values(table).flatMap(Object.values);
const failed = all.filter((ratio) => !(ratio > 0 && ratio < MAX_RATIO)).length;
for (const row of Object.values(table)) {
  for (const key in row) row[key] = Number(row[key].toFixed(1));
}
console.table(table);
console.log(`${all.length - failed} passed, ${failed} failed`);
Deno.exit(failed ? 1 : 0);

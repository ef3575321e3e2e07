// Prints how time and memory grow when an input is made ten times larger.
import { Egg, hatchEggs } from "../../mod.ts";
import { readSignature } from "../../src/read/signature.ts";
import { collect } from "./collect.ts";
import { LONG_SOURCES } from "./reader/generate.ts";

/**
 * Linear growth gives 10 and quadratic growth 100. Even hand-written code slows
 * down severalfold per function at the size where it outgrows the caches.
 */
const MAX_RATIO = 50;
const ROUNDS = 30;

type Provider = () => unknown;
type Body = () => unknown;
/** Builds a hatched function with about so many providers. */
type Shape = (size: number, body: Body) => () => Promise<unknown>;

function stack(levels: number, level: (below: Provider) => Provider): Provider {
  let top: Provider = getZero;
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

function tableOf(makeProvider: () => Provider): Shape {
  return (size, body) => {
    const entries = Array.from(
      { length: size },
      (_, index) => [`egg${index}`, makeProvider()],
    );
    return hatchEggs(Object.fromEntries(entries) as { egg0: Provider }, body);
  };
}

const getZero = () => 0;

const SHAPES: Record<string, Shape> = {
  chain: (size, body) => hatchEggs({ top: stack(size - 1, resourceOn) }, body),
  diamonds: (size, body) =>
    hatchEggs({ top: stack(Math.floor(size / 3), diamondOn) }, body),
  table: tableOf(() => resourceOn(getZero)),
  "table of disposables": tableOf(() => () => ({ [Symbol.dispose]: getZero })),
  "table wired by name": tableOf(() => ({ egg0 = 0 } = {}) => egg0),
};

/**
 * Ten small runs are timed against one large one, in turns, and the fastest
 * round of each counts. Other load on the machine then affects both alike.
 */
async function timeRatio(small: () => unknown, large: () => unknown) {
  const fastest = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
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

const ratios: Record<string, Record<string, number>> = {};

for (const [name, shape] of Object.entries(SHAPES)) {
  const build = (size: number) => shape(size, () => {});
  ratios[`${name}, 100 to 1,000 providers`] = {
    "first call": await timeRatio(() => build(100)(), () => build(1000)()),
    time: await timeRatio(build(100), build(1000)),
    memory: await bytesOfCall(shape, 1000) / await bytesOfCall(shape, 100),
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
  const row = ratios[`${name}, 5 to 50 kB of source`] = {
    time: await timeRatio(small, large),
  };
  // Only a signature with many bindings is large enough to be measured.
  if (name === "parameters" || name === "keys") {
    Object.assign(row, { memory: await bytesOf(large) / await bytesOf(small) });
  }
}

const all = Object.values(ratios).flatMap(Object.values);
const failed = all.filter((ratio) => !(ratio > 0 && ratio < MAX_RATIO)).length;
for (const row of Object.values(ratios)) {
  for (const key in row) row[key] = Number(row[key].toFixed(1));
}
console.table(ratios);
console.log(`${all.length - failed} passed, ${failed} failed`);
Deno.exit(failed ? 1 : 0);

// Runs tests of one file against a fresh copy of the library, and leaves nothing
// behind: no cache, timer or stub outlasts the run that made it.
import * as fs from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const { setInterval, clearInterval, clearTimeout } = globalThis;
const factories = new Map();
const timers = new Set();
const originals = new Map();
let interrupt;

/** A test would never have ended. */
export class Endless extends Error {}

/** Milliseconds spent waiting. Unlike the clock, it hardly grows under load. */
export const idleTime = () => performance.nodeTiming.idleTime;

/** Loads what build.mjs made, and gives the paths of the test files. */
export async function prepare() {
  const modules = JSON.parse(fs.readFileSync("built/modules.json", "utf8"));
  for (const name of [...modules, "covered", "metered"]) {
    const built = await import(pathToFileURL(resolve(`built/${name}.mjs`)));
    factories.set(name, built.default);
  }
  for (const name of ["setTimeout", "setInterval"]) {
    const start = globalThis[name];
    globalThis[name] = (...args) => {
      const timer = start(...args);
      timers.add(timer);
      return timer;
    };
  }
  for (const object of [globalThis, console, Error, process]) {
    originals.set(object, Object.getOwnPropertyDescriptors(object));
  }
  for (const event of ["unhandledRejection", "uncaughtException"]) {
    process.removeAllListeners(event);
    process.on(event, (error) => interrupt?.(error));
  }
  return modules.filter((path) => path.endsWith("_test.ts"));
}

/** A test that hangs never reaches the end of its `using`. */
function undoStubs() {
  for (const [object, descriptors] of originals) {
    for (const [key, descriptor] of Object.entries(descriptors)) {
      if (descriptor.writable && !Object.is(object[key], descriptor.value)) {
        Object.defineProperty(object, key, descriptor);
      }
    }
  }
}

async function collectTests(file, library) {
  const tests = [];
  const suites = [];
  const loaded = new Map(Object.entries(library));
  loaded.set("@std/testing/bdd", {
    describe(name, define) {
      suites.push(name);
      define();
      suites.pop();
    },
    it: (name, run) => tests.push({ name: [...suites, name].join(" "), run }),
  });
  function load(path) {
    if (path.startsWith("node:")) return process.getBuiltinModule(path);
    if (!loaded.has(path)) loaded.set(path, factories.get(path)(load));
    return loaded.get(path);
  }
  await load(file);
  return tests;
}

/**
 * Runs the `chosen` tests, each `{ index, maxSteps, maxIdle }`, up to the first
 * failure. Given `hits`, it counts there how often they reach each mutant.
 */
export async function runTests(file, chosen, { mutant = -1, hits } = {}) {
  const outcome = { steps: 0, names: [], test: chosen[0], failed: false };
  let stepLimit = chosen[0]?.maxSteps ?? Infinity;
  let idleLimit = Infinity;
  const interrupted = new Promise((_, reject) => interrupt = reject);
  const stop = interrupt;
  const meter = {
    step() {
      if (++outcome.steps <= stepLimit) return;
      const error = new Endless("It loops");
      stop(error);
      throw error;
    },
    cover(...mutants) {
      outcome.steps++;
      for (const id of mutants) hits[id]++;
    },
  };
  const watchdog = setInterval(() => {
    if (idleTime() > idleLimit) stop(new Endless("It hangs"));
  }, 25);

  async function run() {
    const create = factories.get(hits ? "covered" : "metered");
    const tests = await collectTests(file, create(mutant, meter));
    outcome.names = tests.map(({ name }) => name);
    for (const test of chosen) {
      if (outcome.failed) return;
      outcome.test = test;
      stepLimit = outcome.steps + test.maxSteps;
      idleLimit = idleTime() + test.maxIdle;
      await tests[test.index].run();
    }
    // An unhandled rejection is reported a turn later.
    await nextTurn();
  }

  try {
    await Promise.race([interrupted, run()]);
  } catch (error) {
    Object.assign(outcome, { failed: true, error });
    await nextTurn();
    undoStubs();
  }
  clearInterval(watchdog);
  for (const timer of timers) clearTimeout(timer);
  timers.clear();
  return outcome;
}

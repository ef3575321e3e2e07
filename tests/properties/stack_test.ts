// For returned disposables, Egg promises what the language does.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { hatchEggs } from "../../mod.ts";
import { oneIn } from "./graphs/arbitraries.ts";
import { property } from "./property.ts";

const resource = fc.record({
  methods: fc.subarray([Symbol.dispose, Symbol.asyncDispose] as symbol[], {
    minLength: 1,
  }),
  opensSlowly: fc.boolean(),
  failsToOpen: oneIn(10),
  failsToClose: oneIn(3),
});

type Resource = typeof resource extends fc.Arbitrary<infer T> ? T : never;
type Opener = () => Disposable | Promise<Disposable>;

function openerOf(resource: Resource, index: number, log: string[]): Opener {
  function step(text: string, fails: boolean) {
    log.push(text);
    if (fails) throw text;
  }
  const disposerFor = (method: symbol) =>
    method === Symbol.dispose
      ? () => step(`dispose ${index}`, resource.failsToClose)
      : async () => {
        await log.push(`start ${index}`);
        step(`asyncDispose ${index}`, resource.failsToClose);
      };
  function open() {
    step(`open ${index}`, resource.failsToOpen);
    return Object.fromEntries(
      resource.methods.map((method) => [method, disposerFor(method)]),
    ) as unknown as Disposable;
  }
  return resource.opensSlowly ? () => Promise.resolve().then(open) : open;
}

function shapeOf(error: unknown): unknown {
  return error instanceof SuppressedError
    ? { error: shapeOf(error.error), suppressed: shapeOf(error.suppressed) }
    : error;
}

type Runner = (openers: Opener[], body: () => string) => Promise<string>;

const byLanguage: Runner = async (openers, body) => {
  await using stack = new AsyncDisposableStack();
  try {
    for (const open of openers) stack.use(await open());
    return body();
  } catch (error) {
    // Thrown by the stack's first cleanup, it is at the bottom of one chain.
    stack.defer(() => Promise.reject(error));
    return "";
  }
};

const byEgg: Runner = (openers, body) => {
  const table = openers.map((open, index) => [`egg${index}`, open]);
  return hatchEggs(Object.fromEntries(table) as { egg0: Opener }, body)();
};

property(
  "returned values close, and errors nest, as in an AsyncDisposableStack",
  1000,
  fc.record({ resources: fc.array(resource), bodyFails: oneIn(3) }),
  async ({ resources, bodyFails }) => {
    async function observe(run: Runner) {
      const log: string[] = [];
      const outcome = await run(
        resources.map((each, index) => openerOf(each, index, log)),
        () => {
          log.push("body");
          if (bodyFails) throw "body";
          return "result";
        },
      ).catch(shapeOf);
      return { log, outcome };
    }
    assert.deepEqual(await observe(byEgg), await observe(byLanguage));
  },
);

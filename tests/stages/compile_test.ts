// Compiling runs nothing, so its result is compared as data.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Egg, hatchEggs } from "@egg/egg";
import {
  Compiler,
  firstSnapshot,
  Graph,
  NO_OVERRIDES,
  type Plan,
  type Step,
} from "../../src/compile/mod.ts";
import { declare, findFixedEgg, infoOf } from "../../src/discover/mod.ts";
import { checkRunCount } from "../../src/compile/faults.ts";
import { throwsWith } from "../support/helpers.ts";

function never(): never {
  throw new Error("Compiling ran a function");
}

/** `given` has the positions and keys that the caller passes. */
function compilerOf(
  hatched: object,
  given: unknown[] = [],
  overrides = NO_OVERRIDES,
) {
  const graph = new Graph();
  const settings = {
    given: {
      has: (position: number, key?: string) => given.includes(key ?? position),
      keysAt: () => given.map(String),
    },
    overrides,
    isSync: false,
    nest: undefined,
    findEgg: findFixedEgg,
    readEgg: findFixedEgg,
    isReady: never,
    waiting: [],
  };
  return new Compiler(settings, graph, firstSnapshot(infoOf(hatched), graph));
}

/** A step as `kind name#index(inputs)`. */
function show(step: Step): string {
  if (step.kind === "fault") {
    return `fault ${step.error.code} ${step.error.path}`;
  }
  const head = `${step.kind} ${step.node.name}#${step.node.index}`;
  if (!("invocation" in step)) return head;
  const { inputs, eggs } = step.invocation;
  const taken = [...inputs, ...eggs]
    .map(({ key, parameter, index }) => `${key ?? parameter.name}=#${index}`);
  return `${head}(${taken.join(" ")})`;
}

function stepsOf(...args: Parameters<typeof compilerOf>) {
  return compilerOf(...args).compile().steps.map(show);
}

function readsOf({ reads }: Plan) {
  return reads.map((
    { position, key, index, wasGiven },
  ) => [key ?? position, index, wasGiven]);
}

// The graph of docs/contributing.md.
const getConfig = () => never();
async function* getDb(_config = Egg(getConfig)) {
  yield never();
}
const getUser = ({ token: _ }: { token: string }, _db = Egg(getDb)) => never();
const profile = hatchEggs.with({ strict: true })(
  function profile(
    { token: _ }: { token: string },
    user = Egg(getUser),
    db = Egg(getDb),
  ) {
    return [user, db, never()];
  },
);

describe("compiling", () => {
  it("gives steps in order, with numbered inputs and each provider once", () => {
    const plan = compilerOf(profile, ["token"]).compile();
    assertEquals(plan.steps.map(show), [
      "open getConfig#4()",
      "open getDb#3(_config=#4)",
      "open getUser#1(token=#2 _db=#3)",
      "open profile#0(user=#1 db=#3)",
      "finish profile#0",
    ]);
    assertEquals(readsOf(plan), [["token", 2, true]]);
    assertEquals([plan.size, plan.isReusable], [5, true]);
  });

  it("ends at a fault, after the steps that come before it", () => {
    const job = hatchEggs(
      { config: getConfig, user: getUser },
      function job() {},
    );
    const plan = compilerOf(job).compile();
    assertEquals(plan.steps.map(show), [
      "open getConfig#1()",
      "fault missing job,getUser",
    ]);
    assertEquals(plan.isReusable, false);
  });

  it("leaves out an egg that the caller replaces, and notes that it did", () => {
    const job = hatchEggs(
      function job(_db = Egg(getDb), _config = Egg(getConfig)) {},
    );
    const plan = compilerOf(job, [0]).compile();
    assertEquals(plan.steps.map(show), [
      "open getConfig#2()",
      "open job#0(_config=#2)",
      "finish job#0",
    ]);
    assertEquals(readsOf(plan), [[0, 1, true], [1, undefined, false]]);
  });

  it("makes one plan for an optional key, given or not", () => {
    const getPage = ({ skip = 0 }) => skip + never();
    const list = hatchEggs.with({ strict: true })(
      { getPage },
      function list() {},
    );
    for (const given of [[], ["skip"]]) {
      const plan = compilerOf(list, given).compile();
      assertEquals(show(plan.steps[0]), "open getPage#1(skip=#2)");
      assertEquals(readsOf(plan), [["skip", 2, undefined]]);
    }
  });

  it("stops at an egg that has to be asked for, and goes on with the answer", () => {
    const job = hatchEggs(function job(
      _config = Egg(getConfig),
      _picked = Egg([getDb][0]),
    ) {});
    const compiler = compilerOf(job);
    const { steps } = compiler.compile();
    assertEquals(steps.map(show), [
      "open getConfig#1()",
      "ask job#0(_config=#1)",
    ]);
    const sequel = compiler.compile(steps[1], {
      kind: "egg",
      egg: declare(getDb),
    });
    assertEquals(sequel.steps.map(show), [
      "open getDb#2(_config=#1)",
      "open job#0(_config=#1 _picked=#2)",
      "finish job#0",
    ]);
  });

  it("puts the signal and the guards first, and a lazy egg off", () => {
    const [getSignal, guard] = [() => never(), () => never()]
      .map((fn, at) =>
        Object.defineProperty(fn, "name", { value: ["getSignal", "guard"][at] })
      );
    const job = hatchEggs.with({ before: [guard], signal: getSignal })(
      function job(_db = Egg(getDb, { lazy: true })) {},
    );
    assertEquals(stepsOf(job), [
      "open getSignal#1()",
      "signal getSignal#1",
      "open guard#2()",
      "before guard#2",
      "lazy getDb#3",
      "open job#0(_db=#3)",
      "finish job#0",
    ]);
  });

  it("shares a strict run only where its names come from the same place", () => {
    const [getEditor, getOwner] = [
      function getEditor() {},
      function getOwner() {},
    ];
    const check = ({ role: _ }: { role: unknown }) => never();
    const edit = ({ role: _ = Egg(getEditor), ok = Egg(check) }) => ok;
    const own = ({ role: _ = Egg(getOwner), ok = Egg(check) }) => ok;
    const checksOf = (strict: boolean) =>
      stepsOf(hatchEggs.with({ strict })({ edit, own }, () => {}))
        .filter((step) => step.startsWith("open check"));
    assertEquals(checksOf(false), ["open check#3(role=#2)"]);
    assertEquals(checksOf(true), [
      "open check#3(role=#2)",
      "open check#6(role=#5)",
    ]);
  });

  it("takes the overrides as an input", () => {
    const fake = () => never();
    const replacements = new Map([[getDb, declare(fake)]]);
    assertEquals(
      stepsOf(profile, ["token"], { ...NO_OVERRIDES, replacements }),
      [
        "open fake#3()",
        "open getUser#1(token=#2 _db=#3)",
        "open profile#0(user=#1 db=#3)",
        "finish profile#0",
      ],
    );
  });
});

describe("a plan", () => {
  const planOf = (...args: Parameters<typeof compilerOf>) =>
    compilerOf(...args).compile();

  it("assumes nothing of plain functions", () => {
    assertEquals(planOf(profile, ["token"]).assumptions, []);
  });

  it("has one checkpoint for each group of steps", () => {
    const { checkpoints } = planOf(profile, ["token"]);
    assertEquals(checkpoints.map(({ after }) => after), [1, 2, 3, 5]);
  });

  it("passes no arguments that a function cannot use", () => {
    const route = hatchEggs.with({ context: (token: string) => ({ token }) });
    const { steps } = planOf(route((_token, user = Egg(getUser)) => user), [
      "token",
    ]);
    const arities = steps.flatMap((step) =>
      "invocation" in step ? [step.invocation.arity] : []
    );
    assertEquals(arities, [0, 0, 2, 2]);
  });

  it("reads an argument once, and tells a position from its keys", () => {
    const byKey = ({ undefined: value }: { undefined: string }) => value;
    const again = ({ undefined: value }: { undefined: string }) => value;
    const fn = hatchEggs((
      { id }: { id?: string } = { id: "" },
      a = Egg(byKey),
      b = Egg(again),
    ) => [id, a, b]);
    const keys = readsOf(planOf(fn, ["undefined"])).map(([key]) => key);
    assertEquals(keys.filter((key) => key === "undefined"), ["undefined"]);
  });
});

// tests/properties/size_limits_test.ts reaches these with real graphs.
describe("the limits on runs", () => {
  const { node } = firstSnapshot(infoOf(profile), new Graph()).frame;

  it("allow 250,000, and 5,000 of one provider", () => {
    checkRunCount(node, 250_000, 4999);
    throwsWith(() => checkRunCount(node, 250_001, 0), "depth");
    throwsWith(() => checkRunCount(node, 0, 5000), "depth");
  });
});

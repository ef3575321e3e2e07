import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Egg, EggHatchingError, hatchEggs, Nest } from "../../mod.ts";
import { calls, graphs, oneIn, providerIndex } from "./graphs/arbitraries.ts";
import {
  checkClosedOnce,
  checkDependantsCloseFirst,
  inputRuns,
} from "./graphs/checks.ts";
import { predict } from "./graphs/model.ts";
import { Program } from "./graphs/program.ts";
import {
  current,
  reachableFrom,
  Recorder,
  type Run,
  type Value,
} from "./graphs/recorder.ts";
import type { Call, Graph, Parameter } from "./graphs/spec.ts";
import { property } from "./property.ts";

/** Names come from the context alone, so no value depends on who won a race. */
function raceProof({ providers, root }: Graph): Graph {
  return {
    root,
    providers: providers.map((provider) => ({
      ...provider,
      host: provider.host === "table" ? "hatched" : provider.host,
      hasRest: false,
      parameters: provider.parameters.map((parameter, at): Parameter =>
        parameter.role === "egg"
          ? { ...parameter, name: `egg${"ABC"[at]}`, dispose: true }
          : { ...parameter, hasDefault: true }
      ),
    })),
  };
}

/** The label that the model gives to the provider's value. */
function expectedLabel(graph: Graph, call: Call, target: number) {
  const egg = { role: "egg", name: "value", target, useCache: true } as const;
  const { outcome } = predict(
    {
      providers: graph.providers,
      root: {
        ...graph.root,
        hasRest: true,
        parameters: [{ ...egg, dispose: true, subject: "variable" }],
      },
    },
    { ...call, faults: {}, body: "return" },
    "nest",
  );
  return /value=(.*)$/.exec(outcome)![1];
}

const racer = fc.record({
  target: providerIndex,
  via: fc.constantFrom("hatch", "share", "concurrent"),
  /** Its own pace, its own arguments, and whether its body fails. */
  call: calls(),
});

type Racer = typeof racer extends fc.Arbitrary<infer T> ? T : never;

function isOpen(run: Run): boolean {
  return !run.recorder.closings.includes(run) && inputRuns(run).every(isOpen);
}

class Race {
  readonly nest: Nest;
  /** One log for all, since a nest's providers belong to no call. */
  readonly recorder: Recorder;
  readonly failures: unknown[] = [];
  readonly #program: Program;
  /** The one value of each provider that was handed out. */
  readonly #values = new Map<number, unknown>();

  constructor(graph: Graph, call: Call) {
    this.#program = new Program(graph);
    const recorder = this.recorder = new Recorder("nest", call);
    this.nest = new Nest(Object.fromEntries(
      call.given.map((name) => [name, recorder.untouchable(`nest/${name}`)]),
    ));
  }

  async enter({ target, via, call }: Racer): Promise<void> {
    const { graph, providers } = this.#program;
    const index = target % providers.length;
    const request = new Recorder("request", call);
    const check = (value: unknown) => {
      assert.equal(
        `${(value as Value)?.label}`,
        expectedLabel(graph, this.recorder.call, index),
      );
      if (!this.#values.has(index)) this.#values.set(index, value);
      assert.equal(value, this.#values.get(index), "a second value");
    };
    const shared = this.nest.share(providers[index]);
    const handle = hatchEggs.with({ concurrent: via === "concurrent" })(
      async ({ value = Egg(shared) }: { value?: unknown }) => {
        check(value);
        await request.pause();
        const { run } = Object(value);
        assert(!run || isOpen(run), "closed while a call held it");
        request.body([]);
      },
    );

    await request.pause();
    try {
      await current.run(
        this.recorder,
        () =>
          via === "hatch"
            ? this.nest.hatch(providers[index]).then(check)
            : handle(Object.fromEntries(
              call.given.map((name) => [name, request.untouchable("request")]),
            )),
      );
    } catch (error) {
      if (!request.thrown.includes(error)) this.failures.push(error);
    }
    assert(!request.events.some(({ step }) => step === "close"));
  }

  async dispose(): Promise<void> {
    try {
      await this.nest[Symbol.asyncDispose]();
    } catch (error) {
      this.failures.push(error);
    }
  }
}

property(
  "a nest gives racers one right value, retries failures and closes all",
  1000,
  fc.record({
    graph: graphs({ mayLoop: false }).map(raceProof),
    call: calls(["open", "open", "close", "wrap"]),
    waves: fc.array(fc.array(racer, { minLength: 2, maxLength: 6 }), {
      minLength: 2,
      maxLength: 3,
    }),
    disposesEarly: oneIn(3),
  }),
  async ({ graph, call, waves, disposesEarly }) => {
    const race = new Race(graph, call);
    const { recorder, failures } = race;
    const enterAll = (wave: Racer[]) =>
      Promise.all(wave.map((each) => race.enter(each)));
    for (const wave of waves.slice(1)) await enterAll(wave);

    // With the faults gone, nothing may remember the failed attempts.
    recorder.call = { ...call, faults: {} };
    const known = failures.length;
    const last = enterAll(waves[0]);
    if (disposesEarly) await recorder.pause();
    else {
      await last;
      assert.deepEqual(failures.slice(known), []);
    }
    await Promise.all([race.dispose(), race.dispose()]);
    const settledAt = recorder.events.length;
    await last;

    assert.equal(recorder.events.length, settledAt, "ran after disposal");
    checkClosedOnce(graph, recorder);
    checkDependantsCloseFirst(recorder);
    const reached = failures.flatMap(reachableFrom);
    for (const error of recorder.thrown) {
      assert(reached.includes(error), `${error} was lost`);
    }
    for (const error of reached) {
      const isRefusal = disposesEarly && error instanceof EggHatchingError &&
        error.code === "closed";
      if (!isRefusal && !recorder.thrown.includes(error)) throw error;
    }
  },
);

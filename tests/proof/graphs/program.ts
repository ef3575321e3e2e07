import * as lib from "../../../mod.ts";
import { current, labelOf, Recorder } from "./recorder.ts";
import { writeGraph } from "./source.ts";
import { acceptedNames, type Call, type Graph } from "./spec.ts";

/** How one call went. */
export interface Observation {
  readonly recorder: Recorder;
  readonly outcome: string;
  /** What the call returned or threw. */
  readonly value: unknown;
  /** How many events there were when the caller got its answer. */
  readonly settledAt: number;
}

/** A graph as real functions, hatched by the library. */
export class Program {
  readonly providers: (() => unknown)[];
  readonly #root: (...args: unknown[]) => unknown;
  #calls = 0;

  constructor(readonly graph: Graph, hatch: unknown = lib.hatchEggs) {
    const build = new Function("lib", "hatch", "current", writeGraph(graph));
    ({ providers: this.providers, root: this.#root } = build(
      lib,
      hatch,
      current,
    ));
  }

  record(call: Call): Recorder {
    return new Recorder(`call${this.#calls++}`, call);
  }

  /** Starts all the calls before any is awaited. */
  runBatch(calls: readonly Call[]): Promise<Observation[]> {
    return Promise.all(calls.map((call) => this.run(this.record(call))));
  }

  run(recorder: Recorder): Promise<Observation> {
    return current.run(recorder, async () => {
      let value: unknown;
      let outcome: string;
      try {
        value = await this.#consume(this.call(recorder), recorder);
        outcome = `returned ${value}`;
      } catch (error) {
        value = error;
        outcome = `threw ${labelOf(error)}`;
      }
      return { recorder, outcome, value, settledAt: recorder.events.length };
    });
  }

  /** Calls the hatched function, and does not wait. */
  call(recorder: Recorder): unknown {
    const { root } = this.graph;
    const given = new Map(
      acceptedNames(root, recorder.call)
        .map((name) => [name, recorder.untouchable(`${recorder.id}/${name}`)]),
    );
    const args = root.parameters.slice(0, root.positions).map(({ name }) => {
      const value = given.get(name);
      given.delete(name);
      return value;
    });
    // Frozen, so that a write to the caller's object throws.
    const keys = Object.freeze(Object.fromEntries(given));
    return current.run(recorder, () => this.#root(...args, keys));
  }

  async #consume(result: unknown, { call }: Recorder): Promise<unknown> {
    if (!this.graph.root.isGenerator) return result;
    let last: unknown;
    for await (last of result as AsyncIterable<unknown>) {
      // Leaving early has to clean up just as reaching the end does.
      if (call.delays[0] % 2) break;
    }
    return last;
  }
}

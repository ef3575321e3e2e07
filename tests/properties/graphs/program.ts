import * as lib from "../../../mod.ts";
import { NAMES } from "./arbitraries.ts";
import { current, labelOf, lenders, Recorder } from "./recorder.ts";
import { writeGraph } from "./source.ts";
import { acceptedNames, type Call, type Graph, type Override } from "./spec.ts";

/** How one call went. */
export interface Observation {
  readonly recorder: Recorder;
  readonly outcome: string;
  /** What the call returned or threw. */
  readonly value: unknown;
  /** How many events there were when the caller got its answer. */
  readonly settledAt: number;
  /** The arounds whose async context the caller was left in. */
  readonly leaked?: readonly number[];
}

/** A graph as real functions, hatched by the library. */
export class Program {
  readonly providers: (() => unknown)[];
  readonly #root: (...args: unknown[]) => unknown;
  readonly #assign: ((provider: unknown) => void)[];
  #calls = 0;

  constructor(
    readonly graph: Graph,
    hatch: unknown = lib.hatchEggs,
    source = writeGraph(graph),
  ) {
    const build = new Function("lib", "hatch", "current", source);
    ({ providers: this.providers, root: this.#root, assign: this.#assign } =
      build(
        lib,
        hatch,
        current,
      ));
  }

  /** Puts another of the providers in a variable, as `p1 = p0` would. */
  reassign(variable: number, provider: number): void {
    this.#assign[variable](this.providers[provider]);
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
        value = await this.#inScopes(
          recorder.call.scopes ?? [],
          () => this.#consume(this.call(recorder), recorder),
        );
        outcome = `returned ${value}`;
      } catch (error) {
        value = error;
        outcome = `threw ${labelOf(error)}`;
      }
      const settledAt = recorder.events.length;
      recorder.callLaziesTooLate();
      const leaked = lenders.getStore();
      return { recorder, outcome, value, settledAt, leaked };
    });
  }

  /** Calls the hatched function, and does not wait. */
  call(recorder: Recorder): unknown {
    const { root } = this.graph;
    const given = new Map(
      acceptedNames(root, recorder.call)
        .map((name) => [name, recorder.untouchable(`${recorder.id}/${name}`)]),
    );
    const extras: unknown[] = [];
    if (recorder.call.intrudes) {
      const intruder = recorder.untouchable("intruder");
      for (const { role, name } of root.parameters) {
        if (role === "egg") given.set(name, intruder);
      }
      const everyKey = NAMES.map((name) => [name, intruder]);
      extras.push(Object.fromEntries(everyKey), intruder);
    }
    const args = root.parameters.slice(0, root.positions).map(({ name }) => {
      const value = given.get(name);
      given.delete(name);
      return value;
    });
    // Frozen, so that a write to the caller's object throws.
    const keys = Object.freeze(Object.fromEntries(given));
    recorder.abortIfDue();
    return current.run(recorder, () => this.#root(...args, keys, ...extras));
  }

  #inScopes(scopes: readonly Override[], work: () => unknown): unknown {
    if (!scopes.length) return work();
    const [original, replacement] = scopes[0].map((at) => this.providers[at]);
    const inner = () => this.#inScopes(scopes.slice(1), work);
    return lib.Egg.override(original, replacement, inner);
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

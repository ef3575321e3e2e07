/** A nest is a call that has no body, and only ever runs attempts. */
import { Graph, type Overrides, type Point, startOf } from "../compile/mod.ts";
import { type Declaration, nameOf, nestRecipe } from "../discover/mod.ts";
import { fault } from "../errors.ts";
import { type Arguments, copyArguments } from "./arguments.ts";
import { type Asker, attempt } from "./attempt.ts";
import type { Call } from "./call.ts";
import { createAttempts, releaseValue } from "./company.ts";
import { companyOf } from "./concurrent.ts";
import { run, runNested } from "./loop.ts";
import { createProgram } from "./program.ts";
import { prepareCall } from "./start.ts";

/** Yields a nest's value, and holds the nest open until it ends. */
export type Loan = Generator<unknown>;

export class NestCall {
  readonly context: object;
  readonly #call: Call;
  readonly #graph = new Graph(0, true);
  readonly #start: Point;
  /** The values that need no attempt any more, by provider. */
  #built = new WeakMap<Overrides, Map<object, [unknown]>>();
  /** How many loans and attempts are using the nest. */
  #holds = 0;
  #isClosing = false;

  constructor(context: object) {
    const recipe = nestRecipe();
    const program = createProgram(recipe, {
      isSync: false,
      isConcurrent: false,
      cleanupTimeout: undefined,
      context: undefined,
      isSuccess: undefined,
      tracer: undefined,
      nest: this,
    });
    this.context = context;
    this.#start = startOf(recipe, this.#graph);
    this.#call = prepareCall(program, undefined, []);
    this.#call.values = [];
    companyOf(this.#call).attempts = createAttempts(this.#graph, true);
  }

  /** The value, if it is built and can be lent without an attempt. */
  findBuilt(egg: Declaration, { overrides }: Asker): Loan | undefined {
    if (this.#isClosing) {
      const name = nameOf(egg) || "anonymous";
      throw fault(
        "closed",
        `Cannot hatch ${name}: its nest is disposed. Stop taking work before the nest closes.`,
        { path: () => [name] },
      );
    }
    const box = isReusable(egg) &&
      this.#built.get(overrides)?.get(egg.provider);
    if (!box) return undefined;
    this.#holds++;
    return this.#lend(box[0]);
  }

  build(egg: Declaration, asker: Asker): Loan | Promise<Loan> {
    const lend = (box: [unknown]): Loan => {
      if (isReusable(egg)) this.#remember(egg, asker.overrides, box);
      return this.#lend(box[0]);
    };
    const giveUp = (error: unknown): never => {
      this.#release();
      throw error;
    };
    this.#holds++;
    try {
      const { intake } = this.#call;
      const given = [this.context];
      const args = copyArguments(intake, given);
      const errand = { egg, node: this.#start.frame.node, point: this.#start };
      const from: Arguments = { intake, self: undefined, given, args };
      const box = attempt(this.#call, errand, from, asker, runNested);
      return Array.isArray(box) ? lend(box) : box.then(lend, giveUp);
    } catch (error) {
      return giveUp(error);
    }
  }

  /** The first of these providers that an egg's value has been built from. */
  findInvolved(
    { provider }: Declaration,
    providers: ReadonlySet<object>,
  ): object | undefined {
    if (providers.has(provider)) return provider;
    const built = this.#graph.entriesOf(provider).map(({ node }) => node);
    return this.#graph.findInvolved(built, providers);
  }

  /** Refuses new use, waits for those who hold values, then cleans up. */
  async close(): Promise<void> {
    const call = this.#call;
    const { bell, attempts } = call.company!;
    this.#isClosing = true;
    // No cleanup starts before the caller has the promise.
    await undefined;
    while (this.#holds > 0) await bell.wait();
    call.phase = "ending";
    try {
      await run(call);
    } finally {
      for (const index of attempts!.kept!.keys()) {
        releaseValue(attempts!, index);
      }
      call.values.length = 0;
      this.#built = new WeakMap();
    }
  }

  #remember(
    { provider }: Declaration,
    overrides: Overrides,
    box: [unknown],
  ): void {
    const built = this.#built.get(overrides) ?? new Map();
    this.#built.set(overrides, built.set(provider, box));
  }

  *#lend(value: unknown): Loan {
    try {
      yield value;
    } finally {
      this.#release();
    }
  }

  #release(): void {
    this.#holds--;
    if (this.#isClosing) this.#call.company!.bell.ring();
  }
}

function isReusable({ useCache, lazy, perCall }: Declaration): boolean {
  return useCache && !lazy && !perCall;
}

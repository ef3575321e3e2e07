/**
 * A nest's values. They are owned by a call that has no body and only has
 * attempts.
 */
import {
  type CompilerId,
  firstSnapshot,
  Graph,
  type Overrides,
  type Snapshot,
} from "../../compile/mod.ts";
import { type Declaration, nameOf, nestInfo } from "../../discover/mod.ts";
import { EggHatchingError } from "../../errors.ts";
import { isObject } from "../../values.ts";
import { takeArguments } from "../arguments.ts";
import { addFeature, type Call } from "../call.ts";
import { protectFromCalls } from "../dispose.ts";
import { run } from "../loop.ts";
import { createProgram, prepareCall } from "../start.ts";
import { Attempt, type Boxed } from "./attempt.ts";
import { progressOf } from "./waiting.ts";

/**
 * A value is handed out by a generator, which a call treats like any
 * provider's. So its cleanup tells the nest that the call no longer uses the
 * value.
 */
type Lease = Generator<unknown>;

export class SharedValues {
  readonly context: object;
  readonly #owner: Call;
  readonly graph: Graph = new Graph(0, true);
  readonly #start: Snapshot;
  /** The values that need no attempt any more, by provider. */
  #built = new WeakMap<Overrides, Map<object, Boxed>>();
  /**
   * For each attempt that had to wait, a promise of its end.
   */
  readonly #endings = new WeakMap<CompilerId, Promise<unknown>>();
  /** How many leases and attempts keep the nest from closing. */
  #users = 0;
  #isClosing = false;

  constructor(context: object) {
    const info = nestInfo();
    const program = createProgram(info, this);
    addFeature(program, () => ({
      onValue({ values }, _node, value): void {
        if (isObject(value)) protectFromCalls(value, values);
      },
    }));
    this.context = context;
    this.#start = firstSnapshot(info, this.graph);
    this.#owner = prepareCall(program, undefined, []);
    this.#owner.values = [];
  }

  /** The value, if it has been built. */
  findBuilt(egg: Declaration, overrides: Overrides): Lease | undefined {
    if (this.#isClosing) {
      const name = nameOf(egg) || "anonymous";
      throw new EggHatchingError(
        "closed",
        `Cannot hatch ${name}: its nest is disposed. Stop taking work before then.`,
        [name],
      );
    }
    const boxed = isCached(egg) &&
      this.#built.get(overrides)?.get(egg.provider);
    if (!boxed) return undefined;
    this.#users++;
    return this.#lease(boxed);
  }

  build(
    egg: Declaration,
    overrides: Overrides,
    requester?: Call,
  ): Lease | Promise<Lease> {
    const succeed = (boxed: Boxed): Lease => {
      const built = this.#built.get(overrides) ?? new Map();
      if (isCached(egg)) {
        this.#built.set(overrides, built.set(egg.provider, boxed));
      }
      return this.#lease(boxed);
    };
    const giveUp = (error: unknown): never => {
      this.#release();
      throw error;
    };
    this.#users++;
    try {
      const args = takeArguments(this.#owner.args.rules, undefined, [
        this.context,
      ]);
      const attempt = new Attempt(this.#owner, args, overrides, requester);
      this.#waitOnBuildersPromise(attempt.call);
      const snapshot = this.#start;
      const boxed = attempt.run(this.graph, {
        egg,
        node: snapshot.frame.node,
        snapshot,
      });
      if (Array.isArray(boxed)) return succeed(boxed);
      this.#endings.set(attempt.call.compiler!.entries, boxed.catch(() => {}));
      return boxed.then(succeed, giveUp);
    } catch (error) {
      return giveUp(error);
    }
  }

  /**
   * workerd ends a request as hung unless it waits on a promise that the
   * request which builds the value has made.
   */
  #waitOnBuildersPromise(call: Call): void {
    addFeature(call, (inner) => ({
      nextStep: () => {
        const next = inner.nextStep(call);
        if (!(next instanceof Promise)) return next;
        const { addedBy } =
          this.graph.entryOf(call.plan.steps[call.taken]!.node) ?? {};
        return Promise.race([
          next,
          addedBy && this.#endings.get(addedBy) || next,
        ]);
      },
    }));
  }

  /** Refuses new use, waits for the calls that use values, then cleans up. */
  async close(): Promise<void> {
    const owner = this.#owner;
    this.#isClosing = true;
    // No cleanup starts before the caller has the promise.
    await undefined;
    while (this.#users > 0) await progressOf(owner).waitForChange();
    owner.phase = "beforeCleanup";
    try {
      await run(owner);
    } finally {
      owner.values.length = 0;
      this.#built = new WeakMap();
    }
  }

  *#lease([value]: Boxed): Lease {
    try {
      yield value;
    } finally {
      this.#release();
    }
  }

  #release(): void {
    this.#users--;
    if (this.#isClosing) progressOf(this.#owner).notify();
  }
}

function isCached({ useCache, lazy, perCall }: Declaration): boolean {
  return useCache && !lazy && !perCall;
}

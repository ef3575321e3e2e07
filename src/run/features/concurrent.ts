/**
 * The option `concurrent`. The plan is that of a sequential call, but the call
 * does not wait for a provider: it goes on, and sets aside the steps that need
 * that one.
 */
import type { Node, Step } from "../../compile/mod.ts";
import { listIn } from "../../list.ts";
import { rename } from "../../values.ts";
import {
  addFeature,
  type Call,
  type Feature,
  type Opening,
  PerCall,
} from "../call.ts";
import { settle } from "../open.ts";
import { enterAround } from "./around.ts";
import { findMissingInput, progressOf } from "./waiting.ts";

type WaitingAround = Extract<Opening, { around: unknown }>;

export function concurrentFeature(name: string): Feature {
  // Nothing else awaits that work, so this puts the route into its stack
  // traces.
  const follow = rename(
    async (work: Promise<void>): Promise<void> => await work,
    name,
  );
  return (inner) => ({
    waitFor(call, opening) {
      const isBody = opening.step.node.parent === undefined;
      if (isBody || call.owner !== call) return inner.waitFor(call, opening);
      follow((queues.get(call) ?? new Queue(call)).openInBackground(opening));
      return undefined;
    },
  });
}

const queues = new PerCall<Queue>();

/** The steps of one call that are out of the plan's order. */
class Queue {
  readonly #call: Call;
  /** The nodes whose promises are pending. */
  readonly #running = new Set<Node>();
  /** The steps that lack an input, by the node that will give it. */
  readonly #blocked = new Map<Node, Step[]>();
  /** The steps that were blocked, and whose input has come since. */
  readonly #unblocked: Step[] = [];
  /**
   * They wrap the rest of the call, so they are entered when nothing else can
   * start.
   */
  readonly #arounds: WaitingAround[] = [];

  constructor(call: Call) {
    const progress = progressOf(call);
    this.#call = call;
    queues.set(call, this);
    addFeature(call, (inner) => ({
      nextStep: () =>
        this.#takeReadyStep() ?? this.#enterNextAround() ??
          progress.waitForChange(),
      onValue: (call, node, value) => {
        for (const step of this.#blocked.get(node) ?? []) {
          this.#unblocked.push(step);
        }
        inner.onValue(call, node, value);
      },
      // What is still opening has to be closed as well.
      beforeCleanup: () =>
        this.#running.size > 0
          ? progress.waitForChange()
          : inner.beforeCleanup(call),
    }));
  }

  async openInBackground(opening: Opening): Promise<void> {
    const call = this.#call;
    const { step } = opening;
    this.#running.add(step.node);
    try {
      const around = await settle(opening);
      if (around) this.#arounds.push(around as WaitingAround);
    } catch (error) {
      call.hooks.onError(call, error, step);
    }
    this.#running.delete(step.node);
    progressOf(call).notify();
  }

  #takeReadyStep(): Step | undefined {
    const call = this.#call;
    for (;;) {
      const unblocked = this.#unblocked.shift();
      const step = unblocked ?? call.plan.steps[call.taken]!;
      const missing = findMissingInput(call, step);
      // Any other step, such as a guard's or the body's, holds up all that
      // follow it.
      const canBeSetAside = step.node.parent &&
        (step.kind === "open" || step.kind === "conclude");
      if (missing && !canBeSetAside) return undefined;

      if (!unblocked) call.taken++;
      if (step.kind === "pause") progressOf(call).notify();
      if (!missing) return step;
      listIn(this.#blocked, missing).push(step);
    }
  }

  /**
   * They nest in parameter order, and a running provider may yet turn out to be
   * one.
   */
  #enterNextAround(): Promise<unknown> | undefined {
    const [first] = this.#arounds.sort((one, other) =>
      one.step.node.index - other.step.node.index
    );
    if (!first) return undefined;
    const isFirst = [...this.#running].every(({ index }) =>
      index > first.step.node.index
    );
    // Through a lazy egg, an earlier provider may be waiting for this one.
    if (!isFirst && progressOf(this.#call).attempts === 0) return undefined;
    this.#arounds.shift();
    return enterAround(this.#call, first.step, first.around);
  }
}

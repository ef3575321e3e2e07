/**
 * In a plain call, a step's inputs are always ready. With `concurrent`, lazy
 * eggs or a nest, something else may still be opening one. This is where a step
 * waits.
 */
import type { Node, SimpleStep, Step } from "../../compile/mod.ts";
import { defer, type Deferred } from "../../promises.ts";
import { addFeature, type Call, PerCall } from "../call.ts";

/** In place of an error: whoever waited for the node should try to open it. */
export const TRY_AGAIN: symbol = Symbol();

/** What a call, or a nest, shares with its attempts. */
export class Progress {
  /** How many attempts have not ended. */
  attempts = 0;
  /** Why each node of a failed attempt will never have a value. */
  readonly failures: WeakMap<Node, unknown> = new WeakMap();
  #nextChange: Deferred<void> | undefined;

  /** Resolves at the next `notify()`. */
  waitForChange(): Promise<void> {
    return (this.#nextChange ??= defer()).promise;
  }

  notify(): void {
    this.#nextChange?.resolve();
    this.#nextChange = undefined;
  }
}

const progresses = new PerCall<Progress>();

/**
 * The call's progress. From the first use on, its steps wait for their inputs.
 */
export function progressOf(call: Call): Progress {
  return progresses.get(call) ?? startWaiting(call);
}

function startWaiting(call: Call): Progress {
  const isOwner = call.owner === call;
  const progress = isOwner ? new Progress() : progressOf(call.owner);
  progresses.set(call, progress);
  addFeature(call, (inner) => ({
    nextStep(): Step | Promise<void> {
      const step = call.plan.steps[call.taken]!;
      if (findMissingInput(call, step)) return progress.waitForChange();
      // More is about to be compiled, which may make another's wait futile.
      if (step.kind === "pause") progress.notify();
      return inner.nextStep(call) as Step;
    },
    onValue(call, node, value): void {
      inner.onValue(call, node, value);
      progress.notify();
    },
    onError(call, error, step): void {
      inner.onError(call, error, step);
      progress.notify();
    },
    // What the attempts are still opening has to be closed as well.
    beforeCleanup: () =>
      isOwner && progress.attempts > 0
        ? progress.waitForChange()
        : inner.beforeCleanup(call),
  }));
  return progress;
}

/**
 * An input of the step that has no value yet. Throws if it will never have one.
 */
export function findMissingInput(call: Call, step: Step): Node | undefined {
  const missing = step.needs.findLast(({ index }) => !(index in call.values));
  if (!missing) return undefined;

  const { failures } = progressOf(call);
  if (failures.get(missing) === TRY_AGAIN) return undefined;
  if (failures.has(missing)) throw failures.get(missing);
  if (call.owner.cleanup.hasFailed) throw call.owner.cleanup.error;
  return (step as SimpleStep).wouldDeadlock?.() ? undefined : missing;
}

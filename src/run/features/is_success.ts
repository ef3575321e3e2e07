/**
 * The option `isSuccess`, for frameworks whose handlers redirect by throwing.
 */
import { EggHatchingError, fault } from "../../errors.ts";
import { ignore } from "../../promises.ts";
import { isObject, isThenable } from "../../values.ts";
import { type Call, type Feature, PerCall } from "../call.ts";
import { fail } from "../cleanup.ts";

/**
 * What each call's body threw as a success. It is thrown again after cleanup.
 */
const successes = new PerCall<{ thrown: unknown }>();

/**
 * What each call's lazy eggs failed with. That stays a failure if the body
 * rethrows it.
 */
const lazyFailures = new PerCall<
  [objects: WeakSet<object>, others: Set<unknown>]
>();

export const isSuccessFeature: Feature = (inner) => ({
  onError(call, error, step): void {
    // A trial calls a function to see which of its defaults are eggs. If none
    // is, that call runs the body.
    const runsBody = step?.kind === "open" ||
      step?.kind === "ask" && step.question.trial;
    if (!runsBody || step.node.parent || !acceptThrown(call, error)) {
      return inner.onError(call, error, step);
    }
    try {
      call.hooks.takeStep(call, { ...step, kind: "finish" });
    } catch (error) {
      fail(call.cleanup, error);
    }
  },
  onEnd(call): void {
    const { owner, cleanup } = call;
    if (owner !== call && cleanup.hasFailed) {
      lazyFailuresLike(owner, cleanup.error).add(cleanup.error);
    }
    const success = successes.get(call);
    if (success && !cleanup.hasFailed) fail(cleanup, success.thrown);
    inner.onEnd(call);
  },
});

/**
 * The set for errors of this kind. Objects are held weakly, as there may be
 * many.
 */
function lazyFailuresLike(
  call: Call,
  error: unknown,
): Pick<Set<unknown>, "has" | "add"> {
  const sets = lazyFailures.get(call) ??
    lazyFailures.set(call, [new WeakSet(), new Set()]);
  return sets[isObject(error) ? 0 : 1] as Set<unknown>;
}

/**
 * Whether what the body threw counts as a success. If so, the call keeps it.
 */
export function acceptThrown(call: Call, thrown: unknown): boolean {
  const { signal, program: { options: { isSuccess } } } = call;
  if (!isSuccess || thrown instanceof EggHatchingError) return false;
  const isAbort = signal?.aborted && thrown === signal.reason;
  if (isAbort || lazyFailuresLike(call, thrown).has(thrown)) return false;
  try {
    const answer = isSuccess(thrown);
    // A promise is truthy, so every failure would commit.
    if (isThenable(answer)) {
      ignore(answer);
      throw fault(
        "invalid",
        "Cannot use isSuccess: it gave a promise. Return true or false.",
      );
    }
    if (answer) successes.set(call, { thrown });
    return !!answer;
  } catch (error) {
    fail(call.cleanup, error);
    return false;
  }
}

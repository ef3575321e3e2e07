/** The option `isSuccess`, for frameworks whose handlers redirect by throwing. */
import type { Step } from "../compile/mod.ts";
import { EggHatchingError, fault } from "../errors.ts";
import { ignore, isObject, isThenable } from "../values.ts";
import { type Call, extrasOf } from "./call.ts";
import { fail } from "./cleanup.ts";

/** Whether a step calls the hatched function in a way that reaches its body. */
export function runsBody(step: Step | undefined): step is Step {
  if (step === undefined || step.node.parent) return false;
  return step.kind === "open" ||
    step.kind === "ask" && step.question.trial !== undefined;
}

/** Notes a lazy egg's failure, which stays one even if the body lets it through. */
export function noteProviderFailure(call: Call, error: unknown): void {
  if (!call.program.options.isSuccess) return;
  const extras = extrasOf(call);
  extras.providerFailures ??= { objects: new WeakSet(), others: new Set() };
  const { objects, others } = extras.providerFailures;
  if (isObject(error)) objects.add(error);
  else others.add(error);
}

/**
 * Whether what the body threw counts as a success. If it does, the call keeps
 * it, to throw once its eggs have closed.
 */
export function acceptThrown(call: Call, thrown: unknown): boolean {
  const { isSuccess } = call.program.options;
  if (!isSuccess || !isBodysOwn(call, thrown)) return false;
  try {
    const answer = isSuccess(thrown);
    if (isThenable(answer)) throw refusePromise(answer);
    if (answer) extrasOf(call).success = { thrown };
    return Boolean(answer);
  } catch (error) {
    fail(call.cleanup, error);
    return false;
  }
}

function isBodysOwn({ extras, signal }: Call, thrown: unknown): boolean {
  const failures = extras?.providerFailures;
  const isProviders = isObject(thrown)
    ? failures?.objects.has(thrown)
    : failures?.others.has(thrown);
  const isAbort = signal?.aborted && thrown === signal.reason;
  return !isProviders && !isAbort && !(thrown instanceof EggHatchingError);
}

/** A promise is truthy, so every failure would commit. */
function refusePromise(answer: unknown): Error {
  ignore(answer);
  return fault(
    "invalid",
    "Cannot use isSuccess: it gave a promise. Make it a plain function that returns true or false.",
  );
}

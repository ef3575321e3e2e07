/** The options of `hatchEggs.with`. */
import { type Declaration, declare } from "../discover/mod.ts";
import { badOptions, checkOptions, FLAG, type Rule } from "../options.ts";
import type { Tracer } from "../run/mod.ts";
import { type Callable, isObject } from "../values.ts";

/** All that a `hatchEggs` has been given, checked. */
export interface Options {
  readonly isSync: boolean;
  readonly before: readonly Declaration[];
  readonly signal?: Declaration | undefined;
  readonly strict?: boolean | undefined;
  readonly context?: Callable | undefined;
  readonly isSuccess?: Callable | undefined;
  readonly tracer?: Tracer | undefined;
  readonly concurrent?: boolean | undefined;
  readonly cleanupTimeout?: number | undefined;
  readonly holdStreams?:
    | boolean
    | { idleTimeout?: number | undefined }
    | undefined;
}

const DURATION: Rule = [
  "milliseconds, above 0 and below 2 ** 31",
  // Timers treat a longer delay as no delay.
  (value) => typeof value === "number" && value > 0 && value < 2 ** 31,
];

const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];

/** The options that need no waiting. */
const SYNC_RULES: Record<string, Rule> = {
  strict: FLAG,
  context: FUNCTION,
  isSuccess: FUNCTION,
  before: ["an array of providers", Array.isArray],
  signal: [
    "a provider of an AbortSignal, not the signal",
    (value) => isObject(value) && !("aborted" in value),
  ],
  tracer: [
    "an OpenTelemetry Tracer",
    (value) => typeof (value as Tracer | null)?.startActiveSpan === "function",
  ],
};

const RULES: Record<string, Rule> = {
  ...SYNC_RULES,
  concurrent: FLAG,
  cleanupTimeout: DURATION,
  holdStreams: [
    "true, false or { idleTimeout }",
    (value) => typeof value === "boolean" || isObject(value),
  ],
};

/** Later options replace earlier ones, but never take a guard away. */
export function addOptions(earlier: Options, given: unknown): Options {
  checkOptions(given, earlier.isSync ? SYNC_RULES : RULES);
  const later = given as Partial<Options>;
  if (isObject(later.holdStreams)) {
    checkOptions(later.holdStreams, { idleTimeout: DURATION });
  }
  const context = later.context ?? earlier.context;
  const before = Array.from(
    later.before ?? [],
    (each) => declareDuty("before", each),
  );
  return {
    ...earlier,
    ...later,
    context,
    strict: earlier.strict || later.strict || context !== undefined,
    before: [...earlier.before, ...before],
    signal: later.signal ? declareDuty("signal", later.signal) : earlier.signal,
  };
}

function declareDuty(option: string, provider: unknown): Declaration {
  const egg = declare(provider, undefined, undefined, `"${option}"`);
  if (egg.lazy) throw badOptions(`a lazy egg in "${option}" would never run`);
  return egg;
}

export function idleTimeoutOf({ holdStreams }: Options): number | undefined {
  if (!holdStreams) return undefined;
  return (holdStreams === true ? undefined : holdStreams.idleTimeout) ?? 60_000;
}

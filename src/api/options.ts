/**
 * Checks the options of `hatchEggs.with`, and adds them to the earlier ones.
 */
import {
  arityOf,
  createParameter,
  declare,
  type Options,
  type Parameter,
} from "../discover/mod.ts";
import { badOptions, checkOptions, FLAG, type Rule } from "../options.ts";
import type { HatchOptions, Tracer } from "../types/mod.ts";
import { type Callable, isObject } from "../values.ts";

export const DEFAULT_OPTIONS: Options = {
  isSync: false,
  strict: false,
  contextArity: Infinity,
  optionEggs: [],
};

const DEFAULT_IDLE_TIMEOUT = 60_000;

const DURATION: Rule = [
  "milliseconds, above 0 and below 2 ** 31",
  // Timers treat a longer delay as no delay.
  (value) => typeof value === "number" && value > 0 && value < 2 ** 31,
];

const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];

/** The options that `hatchEggs.sync` accepts. */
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

/**
 * Later options replace earlier ones, but never take a guard or strictness
 * away.
 */
export function addOptions(earlier: Options, later: HatchOptions): Options {
  checkOptions(later, earlier.isSync ? SYNC_RULES : RULES);
  const {
    strict,
    context = earlier.context,
    signal,
    before = [],
    holdStreams,
    ...others
  } = later;
  if (isObject(holdStreams)) {
    checkOptions(holdStreams, { idleTimeout: DURATION });
  }
  const idleTimeout = holdStreams
    ? (holdStreams as Partial<Options>).idleTimeout ?? DEFAULT_IDLE_TIMEOUT
    : undefined;
  return {
    ...earlier,
    ...others,
    strict: earlier.strict || strict || context !== undefined,
    context: context as Callable | undefined,
    contextArity: context ? arityOf(context as Callable) : Infinity,
    optionEggs: [
      ...signal ? [toOptionEgg("signal", signal)] : [],
      ...earlier.optionEggs.filter(({ option }) =>
        !signal || option === "before"
      ),
      ...Array.from(before, (guard) => toOptionEgg("before", guard)),
    ],
    idleTimeout: "holdStreams" in later ? idleTimeout : earlier.idleTimeout,
  };
}

function toOptionEgg(
  option: Parameter["option"],
  provider: unknown,
): Parameter {
  const egg = declare(provider, undefined, undefined, `"${option}"`);
  if (egg.lazy) throw badOptions(`a lazy egg in "${option}" would never run`);
  return createParameter({ option, fixed: { egg } });
}

import { fault, type Place } from "./errors.ts";
import type { EggOptions, HatchOptions } from "./api/types/mod.ts";
import { describe, isObject } from "./values.ts";

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const FLAG: Rule = ["true or false", (value) => typeof value === "boolean"];
const DURATION: Rule = [
  "milliseconds, above 0 and below 2 ** 31",
  // Timers treat a longer delay as no delay.
  (value) => typeof value === "number" && value > 0 && value < 2 ** 31,
];

function check(
  options: unknown,
  rules: Record<string, Rule>,
  place?: Place,
): void {
  const refuse = (reason: string): never => {
    throw fault("invalid", `Cannot use these options: ${reason}.`, place);
  };
  if (typeof options !== "object" || !options) {
    refuse(`expected an object, got ${describe(options)}`);
  }
  for (const [name, value] of Object.entries(options!)) {
    if (!Object.hasOwn(rules, name)) {
      refuse(`"${name}" is not one of ${Object.keys(rules).join(", ")}`);
    }
    const [expected, accepts] = rules[name];
    if (value !== undefined && !accepts(value)) {
      refuse(`"${name}" must be ${expected}`);
    }
  }
}

export function checkEggOptions(options: EggOptions, place?: Place): void {
  check(options, { useCache: FLAG, dispose: FLAG }, place);
}

export function checkHatchOptions(options: HatchOptions): void {
  check(options, {
    concurrent: FLAG,
    cleanupTimeout: DURATION,
    holdStreams: [
      "true, false or { idleTimeout }",
      (value) => typeof value === "boolean" || isObject(value),
    ],
  });
  const { holdStreams } = options;
  if (isObject(holdStreams)) check(holdStreams, { idleTimeout: DURATION });
}

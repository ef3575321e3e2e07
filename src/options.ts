/** Checks an options object against rules, for any function that takes one. */
import { fault, type HasPath } from "./errors.ts";
import { describe } from "./values.ts";

/** What an option has to be: in words, and as a test. */
export type Rule = readonly [
  expected: string,
  accepts: (value: unknown) => boolean,
];

export const FLAG: Rule = [
  "true or false",
  (value) => typeof value === "boolean",
];

/** Refuses anything but an object whose options follow the rules. */
export function checkOptions(
  options: unknown,
  rules: Record<string, Rule>,
  where?: HasPath,
): void {
  if (typeof options !== "object" || options === null) {
    throw badOptions(`expected an object, got ${describe(options)}`, where);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(", ");
      throw badOptions(`"${name}" is not one of ${known}`, where);
    }
    const [expected, accepts] = rules[name]!;
    if (value !== undefined && !accepts(value)) {
      throw badOptions(`"${name}" must be ${expected}`, where);
    }
  }
}

export function badOptions(reason: string, where?: HasPath): Error {
  return fault("invalid", `Cannot use these options: ${reason}.`, where);
}

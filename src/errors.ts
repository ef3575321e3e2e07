/** The kinds of wiring fault. `docs/errors.md` explains each. */
export type EggHatchingErrorCode =
  | "missing"
  | "circular"
  | "unhatched"
  | "invalid"
  | "depth"
  | "async"
  | "timeout"
  | "closed";

const BRAND = Symbol.for("@egg/egg/error");

/**
 * A fault in how eggs are wired. An error that your own code throws is never
 * wrapped in one. Messages hold names, never values.
 *
 * @example
 * ```ts
 * import { Egg, EggHatchingError, hatchEggs } from "@egg/egg";
 * import { assertEquals, assertRejects } from "@std/assert";
 *
 * const job = hatchEggs.with({ strict: true });
 * const getApi = ({ token }: { token: string }) => ({ token });
 * const report = job(function report(api = Egg(getApi)) {
 *   return api;
 * });
 *
 * const error = await assertRejects(() => report(), EggHatchingError);
 * assertEquals(error.code, "missing");
 * assertEquals(error.path, ["report", "getApi"]);
 * ```
 */
export class EggHatchingError extends Error {
  /** Always `"EggHatchingError"`. */
  override readonly name = "EggHatchingError";
  /** The kind of fault. Codes are stable; messages may improve. */
  readonly code: EggHatchingErrorCode;
  /** The names of the functions, from the hatched one down to the fault. */
  readonly path: readonly string[];

  /** Makes an error whose message ends with its path. */
  constructor(
    code: EggHatchingErrorCode,
    message: string,
    path: readonly string[] = [],
  ) {
    super(path.length ? `${message}\n  Path: ${formatPath(path)}` : message);
    this.code = code;
    this.path = path;
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Also recognises the errors of a second copy of this library. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === EggHatchingError
      ? BRAND in Object(value)
      : super[Symbol.hasInstance](value);
  }
}

/** Joins names with arrows, leaving out the middle of a very long path. */
export function formatPath(path: readonly string[]): string {
  const shown = path.length > 20
    ? [...path.slice(0, 10), "…", ...path.slice(-10)]
    : path;
  return shown.map(formatName).join(" → ");
}

const MAX_NAME_LENGTH = 80;

/**
 * A name may come from a stranger's key, so it is kept short and on one line.
 */
export function formatName(name: string): string {
  const shown = name.length > MAX_NAME_LENGTH
    ? `${name.slice(0, MAX_NAME_LENGTH)}…`
    : name;
  return shown.replace(/[^ -~\xa0-\u2027\u202f-\uffff]/g, "?");
}

/** Something that an error can be about. Its path is built only on demand. */
export interface HasPath {
  path(): string[];
}

/** Makes the error for a fault of wiring. Outside a call there is no path. */
export function fault(
  code: EggHatchingErrorCode,
  message: string,
  where?: HasPath,
): EggHatchingError {
  return new EggHatchingError(code, message, where?.path());
}

/** One error from which both the first and the second can be reached. */
export function combineErrors(
  first: unknown,
  second: unknown,
  advice = "",
): unknown {
  const wrapsFirst = "cause" in Object(second) &&
    (second as Error).cause === first;
  if (wrapsFirst || Object.is(first, second)) return second;
  const message = `${summarize(second)} (after ${summarize(first)})${advice}`;
  const { SuppressedError } = globalThis as {
    SuppressedError?: new (...args: unknown[]) => Error;
  };
  if (SuppressedError) return new SuppressedError(second, first, message);
  // Node 20 and 22 have no such class.
  return Object.assign(new Error(message), {
    name: "SuppressedError",
    error: second,
    suppressed: first,
  });
}

function summarize(error: unknown): string {
  try {
    // Capped, or a run of failing cleanups would grow it quadratically.
    return String(error).slice(0, 500);
  } catch {
    return "an error";
  }
}

/** Reports a failure that comes when no caller is left to receive it. */
export function reportLate(error: unknown): void {
  console.error("Egg: a failure came after its call had ended:", error);
}

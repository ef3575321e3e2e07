import type { EggHatchingErrorCode } from "@egg/egg";

/** A use of Egg. It imports no assertions, so it runs wherever Egg does. */
export interface Case {
  name: string;
  /** Runs once. What it returns is called cold, then warm. */
  prepare(): () => unknown;
  /** The right result, as JSON can hold it. */
  gives?: unknown;
  /** The code, where the right result is an error in every build. */
  refuses?: EggHatchingErrorCode;
  /** What each call adds to `log`. A body writes "body". */
  logs?: string[];
}

/** What a case gives if `checkEggs` warns that it could not see an egg. */
export const UNCHECKED = "unchecked";

export const log: string[] = [];

/** Notes that a body has run, and passes its result on. */
export function body<T>(result: T): T {
  log.push("body");
  return result;
}

/** The words in which the model predicts a call and the recorder reports it. */

/** A function's inputs: each name, with the label of its value. */
export type Inputs = ReadonlyMap<string, string | undefined>;

export interface Event {
  readonly step:
    | "context"
    | "signal"
    | "begin"
    | "forced"
    | "ready"
    | "body"
    | "close"
    | "closed";
  readonly label: string;
  /** The inputs of a function that begins, or the failure that a cleanup saw. */
  readonly detail?: string;
  /** The place among the runs of the one that it is about. */
  readonly ordinal?: number;
  /** The arounds whose async context it is in, by their place among the runs. */
  readonly within?: readonly number[];
}

export function listInputs(inputs: Inputs): string {
  return [...inputs].map(([name, label]) => `${name}=${label}`).sort().join();
}

/** Depends on the call and on all inputs, so any wrong value changes it. */
export function runLabel(call: string, index: number, inputs: Inputs): string {
  let hash = 0;
  for (const char of listInputs(inputs)) {
    hash = Math.imul(hash, 131) + char.charCodeAt(0) >>> 0;
  }
  return `${call}/p${index}#${hash.toString(36)}`;
}

export function wiringLabel(code: string, path: readonly string[]): string {
  // Which member of a loop is blamed is not promised.
  return code === "circular" ? code : `${code} at ${path.slice(1).join(">")}`;
}

export function suppressedLabel(errors: readonly string[]): string {
  return `suppressed(${errors.join("; ")})`;
}

/** What generated functions call to log their steps and to act out faults. */
import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate } from "node:timers/promises";
import { EggHatchingError } from "../../../mod.ts";
import {
  type Event,
  type Inputs,
  listInputs,
  runLabel,
  suppressedLabel,
  wiringLabel,
} from "./labels.ts";
import type { Call, Fault } from "./spec.ts";

export interface Value {
  readonly label: string;
}

/** Names and values as a function received them. A later entry wins. */
export type Received = [name: string, value: Value | undefined][];

/** Tells a function which call it runs in, without the library's help. */
export const current = new AsyncLocalStorage<Recorder>();

/** Keyed by identity, so a copy or a wrapper of an error has no label. */
const errorLabels = new WeakMap<object, string>();

export function labelledError(label: string, options?: ErrorOptions): Error {
  const error = new Error(label, options);
  errorLabels.set(error, label);
  return error;
}

/** The errors that a tree of `SuppressedError`s holds, oldest first. */
function suppressedIn(error: unknown): unknown[] {
  return error instanceof SuppressedError
    ? [...suppressedIn(error.suppressed), ...suppressedIn(error.error)]
    : [error];
}

export function reachableFrom(thrown: unknown): unknown[] {
  return suppressedIn(thrown).flatMap((error) =>
    "cause" in Object(error)
      ? [error, ...reachableFrom((error as Error).cause)]
      : [error]
  );
}

export function labelOf(error: unknown): string {
  if (error instanceof SuppressedError) {
    return suppressedLabel([...new Set(suppressedIn(error))].map(labelOf));
  }
  if (error instanceof EggHatchingError) {
    return wiringLabel(error.code, error.path);
  }
  return error instanceof Error
    ? errorLabels.get(error) ?? `foreign ${error.name}: ${error.message}`
    : `${error}`;
}

function labelInputs(received: Received): Inputs {
  return new Map(received.map(([name, value]) => [name, value?.label]));
}

/** The log of one call. */
export class Recorder {
  readonly events: Event[] = [];
  readonly runs: Run[] = [];
  /** The runs in the order in which their values became ready. */
  readonly readied: Run[] = [];
  readonly closings: Run[] = [];
  readonly thrown: unknown[] = [];
  /** Turns the body's result into what it returns. */
  present: (result: string) => unknown = (result) => result;
  #waits = 0;

  constructor(readonly id: string, public call: Call) {}

  async pause(): Promise<void> {
    const { delays, pace } = this.call;
    for (let left = delays[this.#waits++ % delays.length]; left > 0; left--) {
      await (pace === "turn" ? setImmediate() : undefined);
    }
  }

  raise(error: unknown): never {
    this.thrown.push(error);
    throw error;
  }

  /** A value that logs its disposal, which no prediction includes. */
  untouchable(label: string): Value & Disposable {
    return {
      label,
      [Symbol.dispose]: () =>
        void this.events.push({ step: "close", label, detail: "by mistake" }),
    };
  }

  begin(index: number, received: Received): Run {
    const inputs = labelInputs(received);
    const run = new Run(
      this,
      index,
      runLabel(this.id, index, inputs),
      received,
    );
    this.runs.push(run);
    run.log("begin", listInputs(inputs));
    return run;
  }

  body(received: Received): unknown {
    const detail = listInputs(labelInputs(received));
    this.events.push({ step: "body", label: this.id, detail });
    if (this.call.body === "throwUndefined") this.raise(undefined);
    if (this.call.body === "throw") {
      this.raise(labelledError(`body ${this.id}`));
    }
    return this.present(detail);
  }
}

/** One run of one provider. */
export class Run {
  readonly fault: Fault | undefined;

  constructor(
    readonly recorder: Recorder,
    readonly index: number,
    readonly label: string,
    readonly received: Received,
  ) {
    this.fault = recorder.call.faults[index];
  }

  log(step: Event["step"], detail?: string): void {
    this.recorder.events.push({ step, label: this.label, detail });
  }

  /** Ends the opening. The value leads back to this run. */
  ready<T extends object>(value: T): T & Value & { run: Run } {
    if (this.fault === "open") this.#raise(`open ${this.label}`);
    this.log("ready");
    this.recorder.readied.push(this);
    return Object.assign(value, { label: this.label, run: this });
  }

  /** `caught` holds the error that was thrown at the `yield`, if one was. */
  close(...caught: unknown[]): void {
    this.#startClosing(caught);
    this.#endClosing(caught);
  }

  async closeSlowly(...caught: unknown[]): Promise<void> {
    this.#startClosing(caught);
    await (this.fault === "hang"
      ? new Promise(() => {})
      : this.recorder.pause());
    this.#endClosing(caught);
  }

  #startClosing(caught: unknown[]): void {
    this.recorder.closings.push(this);
    this.log("close", caught.map(labelOf)[0]);
  }

  #endClosing(caught: unknown[]): void {
    this.log("closed");
    if (this.fault === "close") this.#raise(`close ${this.label}`);
    if (this.fault === "wrap" && caught.length) {
      this.#raise(`wrap ${labelOf(caught[0])}`, { cause: caught[0] });
    }
  }

  #raise(label: string, options?: ErrorOptions): never {
    return this.recorder.raise(labelledError(label, options));
  }
}
